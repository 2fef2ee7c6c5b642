// The engines against each other, on random programs.
#include <random>

#include <fmt/format.h>

#include "axiomatic/consistency_check.hpp"
#include "explorer/dpor/worker.hpp"
#include "explorer/enumerate/load_buffering.hpp"
#include "explorer/generate/random.hpp"
#include "explorer/machine/random_check.hpp"
#include "explorer/machine/sample.hpp"
#include "tests/support.hpp"

namespace fencepost::test {
namespace {

struct Visited {
  Result result;
  std::multiset<Identity> executions;
  bool cyclic = false;
};

Visited visit(const Program& program, Model model, Engine engine) {
  Visited visited;
  visited.result = search(
      program,
      {.model = model, .engine = engine, .visitor = [&](const Execution& execution, std::span<const Fault>) {
         if (execution.state) visited.executions.insert(identityOf(execution));
         const bool mayBeCyclic = engine == Engine::Enumerate && model == Model::C20 && !visited.cyclic;
         if (mayBeCyclic)
           visited.cyclic = !ConsistencyCheck(execution, definitionOf(model)).satisfies(Axiom::NoThinAir);
         return true;
       }});
  return visited;
}

void requireSameAnswer(const Result& got, const Result& expected) {
  const auto outcomes = [](const Result& result) {
    std::vector<std::tuple<FinalState, std::uint64_t, bool>> rows;
    for (const auto& [state, outcome] : result.outcomes)
      rows.emplace_back(state, outcome.executions, outcome.byInterleaving);
    return rows;
  };
  const auto errors = [](const Result& result) {
    std::set<FaultKey> keys;
    for (const auto& [key, finding] : result.findings) keys.insert(key);
    return keys;
  };
  REQUIRE(got.executions == expected.executions);
  REQUIRE((outcomes(got) == outcomes(expected)));
  REQUIRE((errors(got) == errors(expected)));
  REQUIRE((got.incomplete == expected.incomplete));
}

TEST_CASE("Release sequences and independent cycles give what the plain engine gives", "[property]") {
  for (std::uint64_t seed = 0; seed < seeds(300); ++seed) {
    std::mt19937_64 random(seed);
    const auto any = [&](std::initializer_list<const char*> words) {
      return std::string(words.begin()[random() % words.size()]);
    };
    const bool isSplit = seed % 4 == 0;
    std::string text = "{}\n";
    std::string observed;
    for (unsigned thread = 0; thread < (isSplit ? 4 : 3); ++thread) {
      text += fmt::format("P{}(int* x, int* y, int* v, int* w) {{", thread);
      for (unsigned step = 0; step < (isSplit ? 2 : 3); ++step) {
        const std::string cell = isSplit && thread >= 2 ? any({"v", "w"}) : any({"x", "x", "y"});
        const bool mostlyWrites = isSplit ? step == 1 : thread == 0;
        const std::string kind =
            random() % 3 != 0 ? (mostlyWrites ? "W" : "R") : any({"W", "W", "U", "F", "P"});
        const std::string order = random() % 8 == 0 ? "seq_cst"
                                                    : any({"relaxed", isSplit       ? "relaxed"
                                                                      : kind == "W" ? "release"
                                                                      : kind == "R" ? "acquire"
                                                                                    : "acq_rel"});
        text += fmt::format(
            fmt::runtime(kind == "W"   ? "atomic_store_explicit({0}, {1}{2}, memory_order_{3});"
                         : kind == "R" ? "r{2} = atomic_load_explicit({0}, memory_order_{3});"
                         : kind == "U" ? "r{2} = atomic_exchange_explicit({0}, {1}{2}, memory_order_{3});"
                         : kind == "F" ? "atomic_thread_fence(memory_order_{3});"
                                       : "*{0} = {1}{2};"),
            cell, thread + 1, step, order);
        if (kind == "R" || kind == "U") observed += fmt::format("{}:r{};", thread, step);
      }
      text += "}\n";
    }
    const Program program = litmus(fmt::format("{}locations [{}x] filter (not w=41)", text, observed));
    INFO(program.file().text());
    const Model model = seed % 3 == 0 ? Model::Restricted : Model::C11;
    const Result expected = search(program, {.model = model, .engine = Engine::Enumerate});
    const Result found = search(program, {.model = model});
    REQUIRE(countsOf(found) == countsOf(expected));
    REQUIRE(errorsOf(program, found) == errorsOf(program, expected));
    for (const auto& [state, outcome] : found.outcomes)
      REQUIRE(outcome.byInterleaving == expected.outcomes.at(state).byInterleaving);
  }
}

}  // namespace

TEST_CASE("dpor and enumerate find the same executions, each once", "[property]") {
  std::uint64_t cyclic = 0;
  for (std::uint64_t seed = 0; seed < seeds(600); ++seed) {
    const RandomProgram random = randomProgram(seed);
    const Program program = random.parse();
    for (const Model model : allModels) {
      INFO("seed " << seed << " under " << nameOf(model) << "\n" << random.text());
      const Visited plain = visit(program, model, Engine::Enumerate);
      const Visited fast = visit(program, model, Engine::Dpor);
      REQUIRE(std::set(plain.executions.begin(), plain.executions.end()).size() == plain.executions.size());
      REQUIRE(fast.executions.size() == plain.executions.size());
      REQUIRE((fast.executions == plain.executions));
      requireSameAnswer(fast.result, plain.result);
      // Without a visitor, the engine takes its short cuts.
      requireSameAnswer(search(program, {.model = model}), plain.result);
      if (plain.cyclic) REQUIRE(mayBufferLoads(program, {.model = model}));
      cyclic += plain.cyclic ? 1 : 0;
    }
  }
  CHECK(cyclic > 0);
}

TEST_CASE("the shards of a search add up to the whole", "[property]") {
  for (std::uint64_t seed = 0; seed < seeds(150); ++seed) {
    const Program program = randomProgram(seed).parse();
    const Engine engine = seed % 3 == 0 ? Engine::Enumerate : Engine::Dpor;
    const Result whole = search(program, {.engine = engine});
    Result sum;
    for (std::uint32_t index = 0; index < 3; ++index)
      sum.absorb(search(program, {.engine = engine, .shard = {index, 3}}));
    INFO("seed " << seed);
    REQUIRE(sum.incomplete.erase({Limit::Shard, {}}) == 1);
    requireSameAnswer(sum, whole);
    for (const auto& [key, finding] : whole.findings)
      REQUIRE(identityOf(sum.findings.at(key).witness) == identityOf(finding.witness));
  }
}

TEST_CASE("a search adds up however often its work is handed over", "[property]") {
  struct Queue final : dpor::WorkSharing {
    bool stopping() const override { return false; }
    bool wantsWork() const override { return random.percent(30); }
    void give(dpor::Subtree subtree) override { parts.push_back(std::move(subtree)); }
    std::vector<dpor::Subtree> parts{{}};
    mutable Random random{1};
  };
  for (std::uint64_t seed = 0; seed < seeds(500); ++seed) {
    const Program program = randomProgram(seed).parse();
    const SearchOptions options{.model = Model::Rc11};
    Queue queue;
    dpor::Worker worker(program, options, queue, {.betweenPolls = 1, .beforeSharing = 0});
    Result sum;
    // NOLINTNEXTLINE(modernize-loop-convert): exploring a part adds more.
    for (std::size_t i = 0; i < queue.parts.size(); ++i)
      sum.absorb(worker.explore(dpor::Subtree(queue.parts[i])));
    INFO("seed " << seed);
    requireSameAnswer(sum, search(program, options));
  }
}

TEST_CASE("the machine and the axioms agree on random programs", "[property]") {
  const bool seqCstOrder = GENERATE(false, true);
  const std::uint64_t count = seeds(seqCstOrder ? 500 : 2000);
  const RandomCheck check = crossCheckRandomPrograms(count, 1, {.seqCstOrder = seqCstOrder});
  INFO((check.failure ? check.failure->shrunk.text() : ""));
  CHECK(!check.failure);
  CHECK(check.programs == count);
  CHECK(check.racy < count / 2);
}

TEST_CASE("a random run of the machine is an execution of restricted", "[property]") {
  for (std::uint64_t seed = 0; seed < seeds(1000); ++seed) {
    const Program program = randomProgram(seed).parse();
    const Lifted run = runRandomly(program, SearchOptions{}.threadSettings(), seed).lifted;
    const ConsistencyCheck check(run.execution, definitionOf(Model::Restricted));
    const bool racy = std::ranges::count(run.faults, ErrorKind::DataRace, &Fault::errorKind) != 0;
    INFO("seed " << seed);
    if (!racy) REQUIRE(check.consistent());
    REQUIRE(racy == !check.races().empty());
  }
}

}  // namespace fencepost::test
