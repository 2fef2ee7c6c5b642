// Loops, cycles and limits, against closed forms and the rules in docs/languages.md.
#include <fmt/format.h>

#include "explorer/annotated_executions.hpp"
#include "explorer/machine/sample.hpp"
#include "tests/support.hpp"

namespace fencepost::test {
namespace {

/// `count` forks of `body`, in which {0} is the thread's number and {1} its neighbour's.
Program forks(unsigned count, const std::string& body) {
  std::string text;
  for (unsigned i = 0; i < count; ++i)
    text += "Fork(" + fmt::format(fmt::runtime(body), i, (i + 1) % count) + ");\n";
  return core(text);
}

}  // namespace

TEST_CASE("execution counts match their closed forms") {
  const unsigned jobs = GENERATE(1U, 3U);
  const auto count = [&](const Program& program, Model model) {
    return search(program, {.model = model, .jobs = jobs}).executions;
  };
  CHECK(count(forks(8, "Store({0} + 1, x, release)"), Model::Rc11) == 40'320);
  CHECK(count(forks(5, "RMW(x, relaxed, v => v + 1); RMW(y, relaxed, v => v + 1)"), Model::C11) == 120 * 120);
  CHECK(count(forks(7, "Lock(m); n := n + 1; Unlock(m)"), Model::C20) == 5'040);
  CHECK(count(forks(14, "Store(1, x{0}, seq_cst); r{0} = Load(x{1}, seq_cst)"), Model::Restricted) ==
        (1U << 14U) - 1);
  CHECK(count(forks(14, "r{0} = Load(x{0}, relaxed); Store(1, x{1}, relaxed)"), Model::C11) == 1U << 14U);
  CHECK(count(forks(14, "r{0} = Load(x{0}, relaxed); Store(1, x{1}, relaxed)"), Model::Rc11) ==
        (1U << 14U) - 1);
  CHECK(count(forks(100, "Store(1, x{0}, relaxed); r{0} = Load(x{0}, acquire)"), Model::Sc) == 1);
}

TEST_CASE("loops are spins, run to their end, or are cut") {
  const Engine engine = GENERATE(Engine::Dpor, Engine::Enumerate, Engine::Operational);
  const auto run = [&](const std::string& text) {
    return search(core(text), {.model = Model::Restricted, .engine = engine, .unroll = 3});
  };
  const std::string writer = "Fork(Store(1, x, relaxed));";

  const Result spin = run(writer + "while (!r) { r = Load(x, relaxed); }");
  CHECK((spin.complete() && spin.executions == 1 && spin.findings.empty()));

  const Result fixed = run("while (i < 50) { RMW(x, relaxed, v => v + 1); i := i + 1; } locations [x]");
  CHECK((fixed.complete() && fixed.outcomes.begin()->first == FinalState{50}));

  // The loop ends after 1, 2 or 3 tries.
  const Result counted =
      run(writer + "while (!r) { r = Load(x, relaxed); tries := tries + 1; } locations [tries]");
  CHECK(counted.executions == 3);
  CHECK(limitsOf(counted) == std::set{Limit::Unroll});

  // The exit depends on the read through a branch alone.
  const Result indirect =
      run(writer + "while (!done) { r = Load(x, relaxed); if (r) { done := 1; } n := n + 1; }");
  CHECK(limitsOf(indirect) == std::set{Limit::Unroll});

  CHECK(run("while (!r) { r = Load(x, relaxed); }").errorCategories() == std::set{ErrorCategory::Hang});
  CHECK(run("Lock(m); Lock(m);").errorCategories() == std::set{ErrorCategory::Deadlock});
  CHECK(run("Join(nobody);").errorCategories() == std::set{ErrorCategory::Undefined});
  // The accesses of a spin count.
  CHECK(run("Fork(d := 1); while (!d) { }").has(ErrorCategory::DataRace));
}

TEST_CASE("a program that never ends cannot hang the search") {
  CHECK(limitsOf(search(core("while (1) { i := i + 1; }"), {})) == std::set{Limit::LocalSteps});
  CHECK(limitsOf(search(core("while (1) { i := i + 1; Store(i, x, relaxed); }"), {})) ==
        std::set{Limit::Events});
  CHECK(limitsOf(search(core("while (1) { Fork(); }"), {})) == std::set{Limit::Threads});
}

TEST_CASE("a filter drops executions with their races") {
  const std::string threads =
      "{} P0 (int* d, int* f) { *d = 1; atomic_store(f, 1); } P1 (int* d, int* f) { int r = atomic_load(f); "
      "int s = *d; }";
  CHECK(search(litmus(threads), {}).has(ErrorCategory::DataRace));
  const Result filtered = search(litmus(threads + " filter 1:r = 1"), {});
  CHECK((filtered.findings.empty() && filtered.executions == 1));
}

TEST_CASE("two racy reads of one write are not a cycle") {
  const Program program = core("Fork(d := 1); Fork(a := d; b := d); locations [a; b]");
  CHECK(statesOf(program, search(program, {.engine = Engine::Enumerate})) ==
        Texts{"a=0; b=0;", "a=0; b=1;", "a=1; b=1;"});
}

TEST_CASE("load buffering passes through a pointer that is read on the cycle") {
  const Program program = litmus(R"({ int* p = &a; a = 5; b = 7; }
    P0 (int** p, int* y) {
      int* cell = atomic_load_explicit(p, memory_order_relaxed);
      int r = atomic_load_explicit(cell, memory_order_relaxed);
      atomic_store_explicit(y, 1, memory_order_relaxed);
    }
    P1 (int** p, int* y, int* b) {
      int r = atomic_load_explicit(y, memory_order_relaxed);
      atomic_store_explicit(p, b, memory_order_relaxed);
    }
    locations [0:r; 1:r])");
  const Result result = search(program, {});
  CHECK(statesOf(program, result) ==
        Texts{"0:r=5; 1:r=0;", "0:r=5; 1:r=1;", "0:r=7; 1:r=0;", "0:r=7; 1:r=1;"});
  CHECK((result.complete() && result.executions == 4));
}

TEST_CASE("a forbidden outcome is explained by its shortest cycle") {
  const auto cycleOf = [](const std::string& text, Model model) {
    const Forbidden forbidden = forbiddenCandidates(core(text), {.model = model}, 1);
    if (forbidden.executions.empty()) return std::string("no candidate");
    const Violation violation = forbidden.executions.front().violation.value_or(Violation{});
    std::string description(nameOf(violation.axiom));
    for (const Link& link : violation.cycle) description += " " + std::string(nameOf(link));
    return description;
  };
  const std::string messagePassing =
      "Fork(Store(1, d, relaxed); Store(1, f, release)); Fork(a = Load(f, acquire); b = Load(d, relaxed));";
  CHECK(cycleOf(messagePassing + "exists (a = 1 /\\ b = 0)", Model::C11) == "coherence sb rf sb rb");
  CHECK(cycleOf(messagePassing + "exists (a = 2)", Model::C11) == "no candidate");
  CHECK(cycleOf("Fork(a = Load(x, relaxed); Store(1, y, relaxed)); Fork(b = Load(y, relaxed); Store(1, x, "
                "relaxed)); exists (a = 1 /\\ b = 1)",
                Model::Rc11) == "no thin air sb rf sb rf");
  CHECK(cycleOf("Fork(RMW(x, relaxed, v => v + 1)); Fork(RMW(x, relaxed, v => v + 1)); exists (x = 1)",
                Model::C20)
            .starts_with("atomicity"));
}

TEST_CASE("a sample reads the oldest store half the time, and a seed replays a run") {
  // The flag is relaxed, so it fixes the schedule but leaves all three values readable.
  const Program program = core(
      "Fork(Store(1, x, relaxed); Store(2, x, relaxed); Store(1, f, relaxed));"
      "while (!seen) { seen = Load(f, relaxed); } r = Load(x, relaxed); locations [r]");
  const Sample found = sample(program, {.runs = 4000, .jobs = 2});
  REQUIRE(found.finished == 4000);
  const std::array<double, 3> expected{2000, 1000, 1000};
  for (const auto& [state, frequency] : found.outcomes) {
    CHECK(std::abs(static_cast<double>(frequency.runs) - expected.at(state.front())) <= 150);
    CHECK(sample(program, {.runs = 1, .seed = frequency.firstSeed}).outcomes.begin()->first == state);
  }
}

}  // namespace fencepost::test
