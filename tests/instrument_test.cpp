// The theorem of "Verifying Dynamic Race Detection", on random programs.
#include "analysis/instrument.hpp"

#include <random>

#include <fmt/format.h>

#include "tests/support.hpp"

namespace fencepost::test {
namespace {

class LockingProgram {
 public:
  explicit LockingProgram(std::uint64_t seed) : random_(seed) {}

  std::string text() {
    const std::string body = thread(0);
    return "x := 0; y := 1; " + body + fmt::format("locations [x; y{}]", registers_);
  }

 private:
  bool oneIn(unsigned count) { return random_() % count == 0; }
  char variable() { return oneIn(2) ? 'x' : 'y'; }

  std::string access() {
    const char first = variable();
    const char second = variable();
    const std::string name = fmt::format("r{}", names_++);
    switch (random_() % 6) {
      case 0: return fmt::format("{} := {} + 1; ", first, second);
      case 1: return fmt::format("if ({} == 1) {{ {} := 2; }} ", first, second);
      case 2: registers_ += "; " + name; return fmt::format("{} := {} && {}; ", name, first, second);
      case 3: registers_ += "; " + name; return fmt::format("{} := {}; ", name, first);
      default: return fmt::format("{} := {}; ", first, names_);
    }
  }

  std::string step() {
    if (oneIn(5)) return access();
    const char mutex = oneIn(6) ? 'n' : 'm';
    return fmt::format("Lock({0}); {1}Unlock({0}); ", mutex, access());
  }

  std::string thread(unsigned depth) {
    std::string body;
    std::string joins;
    for (; forks_ < 3 && (forks_ == 0 || oneIn(2 + 3 * depth));
         body += oneIn(4) ? std::exchange(joins, "") : "") {
      const unsigned child = ++forks_;
      body += fmt::format("t{} = Fork({}); ", child, thread(depth + 1));
      if (!oneIn(4)) joins += fmt::format("Join(t{}); ", child);
    }
    body += step();
    return body + joins + (oneIn(2) ? step() : "");
  }

  std::mt19937_64 random_;
  std::string registers_;
  unsigned names_ = 0;
  unsigned forks_ = 0;
};

Program instrumented(const std::string& text, MetadataLocks locks = MetadataLocks::Present) {
  return core(instrument({"test.core", text}, locks));
}

TEST_CASE("An instrumented program never races, and can fail exactly if the original races", "[property]") {
  std::uint64_t racy = 0;
  for (std::uint64_t seed = 0; seed < seeds(250); ++seed) {
    const std::string text = LockingProgram(seed).text();
    INFO(text);
    const Program original = core(text);
    const Program checked = instrumented(text);
    const Result before = search(original, {.model = Model::Sc});
    const Result after = search(checked, {.model = Model::Rc11});
    REQUIRE(after.complete());
    racy += before.has(ErrorCategory::DataRace) ? 1 : 0;
    REQUIRE_FALSE(after.has(ErrorCategory::DataRace));
    REQUIRE(after.has(ErrorCategory::Assertion) == before.has(ErrorCategory::DataRace));
    if (!before.has(ErrorCategory::DataRace)) REQUIRE(statesOf(checked, after) == statesOf(original, before));
  }
  CHECK((racy > seeds(250) / 5 && racy < seeds(250) * 4 / 5));
}

TEST_CASE("Without its locks, the instrumentation races and can miss a race") {
  const std::string text = "t = Fork(x := 1); x := 2; Join(t); locations [x]";
  CHECK(search(instrumented(text), {.model = Model::Sc}).executions == 0);
  const Result unlocked = search(instrumented(text, MetadataLocks::LeftOut), {.model = Model::Sc});
  CHECK(unlocked.executions > 0);
  CHECK(unlocked.has(ErrorCategory::DataRace));
}

TEST_CASE("Instrumenting keeps loops, conditions and the program's own names") {
  const std::string text =
      "vc_C_0_0 := 7; t = Fork(x := 2); Join(t); while (x > 0 || y) { x := x - 1; n := n + (x ? 10 : "
      "vc_C_0_0); }"
      "if (x) { n := 0; } else if (!x) { n := -n; } locations [n]";
  const Program checked = instrumented(text);
  CHECK(statesOf(checked, search(checked, {})) == Texts{"n=-17;"});
  for (const char* refused : {"Store(1, x, relaxed);", "while (i < 2) { Fork(x := 1); i := i + 1; }",
                              "t = Fork(x := 1); u := t; Join(u);"})
    CHECK_THROWS_AS(instrumented(refused), InputError);
}

}  // namespace
}  // namespace fencepost::test
