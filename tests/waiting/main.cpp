// Compares every engine, with and without each reduction, with the two oracles, on generated programs.
//
// Usage: fencepost-waiting FIRST_SEED COUNT, or fencepost-waiting SEED to print that program.
#include <iostream>
#include <map>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "explorer/search.hpp"
#include "frontend/load.hpp"
#include "generator.hpp"
#include "oracles.hpp"

namespace fencepost::test {
namespace {

constexpr std::uint64_t programsInFile = 25;
constexpr std::size_t mostStates = 20'000;
constexpr std::size_t mostGraphs = 400;
constexpr unsigned oracleUnroll = 2;

struct Searched {
  Findings findings;
  bool isComplete = false;
};

Searched searchWith(const Program& program, Model model, Engine engine, Reductions reductions) {
  const Result result = search(
      program, {.model = model, .engine = engine, .unroll = 5, .reductions = reductions, .mostWork = 50'000});
  // The bound on spurious wake-ups leaves executions out, and says so.
  Searched found{.isComplete = result.complete() && !result.caveats.contains(Caveat::SpuriousWakeUps)};
  for (const auto& [key, finding] : result.findings) {
    const ErrorCategory category = categoryOf(key.errorKind);
    if (category == ErrorCategory::DataRace) {
      found.findings.races = true;
    } else if (category == ErrorCategory::Deadlock || category == ErrorCategory::Hang) {
      found.findings.hangs = true;
    } else {
      found.findings.failures.insert(key.places.front().line);
    }
  }
  return found;
}

class Trial {
 public:
  Trial(const Program& program, std::uint64_t seed, std::map<std::string, std::uint64_t>& counts)
      : program_(program), seed_(seed), counts_(counts) {}

  void run() {
    ++counts_["programs"];
    interleaved_ = everyInterleaving(program_, mostStates);
    weak_ = everyExecution(program_, Model::Rc11, oracleUnroll, mostGraphs);
    counts_["with every interleaving"] += interleaved_ ? 1 : 0;
    counts_["that hang"] += interleaved_ && interleaved_->hangs ? 1 : 0;
    counts_["that race"] += weak_.races ? 1 : 0;
    const ReductionName& off = reductionNames.at(seed_ % reductionNames.size());
    for (const Model model : {Model::Sc, Model::Rc11}) {
      compare("dpor", model, Engine::Dpor, Reductions::all());
      compare("states", model, Engine::States, Reductions::all());
    }
    const Model model = seed_ / reductionNames.size() % 2 == 0 ? Model::Sc : Model::Rc11;
    compare(fmt::format("without {}", off.name), model,
            off.reduction <= Reduction::StateMerging ? Engine::Dpor : Engine::States,
            Reductions::all().without(off.reduction));
    if (seed_ % 4 == 0) compare("auto", model, Engine::Auto, Reductions::all());
    if (seed_ % 4 == 1)
      compare("states without all", model, Engine::States, Reductions::plain().with(Reduction::StateMerging));
    compare("without all", model, Engine::Dpor, Reductions::plain());
    // These two have no budget, so they get only small programs.
    if (seed_ % 4 == 2 && isSmall()) compare("enumerate", model, Engine::Enumerate, Reductions::all());
    if (seed_ % 4 == 3 && isSmall())
      compare("operational", Model::Restricted, Engine::Operational, Reductions::all());
  }

 private:
  bool isSmall() const {
    return search(program_, {.model = Model::Rc11, .engine = Engine::Dpor, .mostWork = 1'500}).complete();
  }

  void compare(const std::string& name, Model model, Engine engine, Reductions reductions) {
    const auto [found, isComplete] = searchWith(program_, model, engine, reductions);
    ++counts_["searches"];
    counts_["searches that were complete"] += isComplete ? 1 : 0;
    const auto require = [&](bool holds, std::string_view what) {
      if (holds) return;
      ++counts_["disagreements"];
      fmt::print("seed {}, {}, {}: {}\n", seed_, name, nameOf(model), what);
      std::cout.flush();
    };
    const auto covers = [&, &findings = found](const Findings& oracle) {
      require(!oracle.races || findings.races, "it misses a race");
      // What follows a race is undefined.
      if (findings.races) return;
      require(std::ranges::includes(findings.failures, oracle.failures), "it misses a failure");
      require(!oracle.hangs || findings.hangs, "it misses a hang");
    };
    if (isComplete && interleaved_) covers(*interleaved_);
    if (isComplete && model == Model::Rc11) covers(weak_);
    if (model != Model::Sc || !interleaved_) return;
    require(std::ranges::includes(interleaved_->failures, found.failures), "it has a false failure");
    require(interleaved_->hangs || !found.hangs || found.races, "it has a false hang");
  }

  const Program& program_;
  std::uint64_t seed_;
  std::map<std::string, std::uint64_t>& counts_;
  std::optional<Findings> interleaved_;
  Findings weak_;
};

bool agreeOn(std::uint64_t firstSeed, std::uint64_t count) {
  std::map<std::string, std::uint64_t> counts{{"disagreements", 0}};
  for (std::uint64_t first = firstSeed; first < firstSeed + count; first += programsInFile) {
    const std::uint64_t size = std::min(programsInFile, firstSeed + count - first);
    Program program = loadProgram({"waiting.c", waitingPrograms(first, size)});
    for (std::uint64_t seed = first; seed < first + size; ++seed) {
      const auto entry =
          std::ranges::find(program.functions, fmt::format("program{}", seed), &Function::name);
      program.roots = {FunctionId(static_cast<std::size_t>(entry - program.functions.begin()))};
      Trial(program, seed, counts).run();
    }
  }
  for (const auto& [what, number] : counts) fmt::print("{} {}\n", number, what);
  return counts["disagreements"] == 0 && 2 * counts["searches that were complete"] > counts["searches"];
}

}  // namespace
}  // namespace fencepost::test

int main(int count, char** words) try {
  using namespace fencepost::test;
  const std::vector<std::string> arguments(words + 1, words + count);
  if (arguments.size() != 1)
    return agreeOn(std::stoull(arguments.at(0)), std::stoull(arguments.at(1))) ? 0 : 1;
  std::cout << waitingPrograms(std::stoull(arguments[0]), 1);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
