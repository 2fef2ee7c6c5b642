// Race detectors, disciplines and advice.
#include "analysis/advice/advise.hpp"
#include "analysis/advice/rewrite.hpp"
#include "analysis/detectors/scorecard.hpp"
#include "analysis/disciplines/survey.hpp"
#include "explorer/generate/random_program.hpp"
#include "explorer/machine/sample.hpp"
#include "tests/support.hpp"

namespace fencepost::test {
namespace {

Program suiteFile(const std::string& name) {
  const SourceFile file = SourceFile::read(FENCEPOST_SUITE "/" + name);
  return languageOf(file) == Language::Core ? parseCore(file) : parseLitmus(file);
}

Score scoreOf(const Program& program, std::string_view detector) {
  const Scorecard card = scoreDetectors(program, {});
  return *std::ranges::find(card.scores, detector, &Score::detector);
}

std::vector<std::size_t> alarms(std::unique_ptr<Detector> detector,
                                const std::vector<Operation>& operations) {
  std::vector<std::size_t> found;
  for (std::size_t i = 0; i < operations.size(); ++i) {
    if (detector->observe(operations[i])) found.push_back(i);
  }
  return found;
}

Texts disciplinesOf(const Program& program, const std::string& variable) {
  const Survey survey = surveyDisciplines(program, {}, {});
  Texts texts;
  for (const auto& [discipline, executions] : survey.variables.at(variable).disciplines)
    texts.insert(textOf(discipline));
  return texts;
}

Advice adviceFor(const Program& program) {
  return advise(program, orderSitesOf(program), {}, Aim::WeakestOrders);
}

std::string advised(const std::string& text) {
  const Program program = core(text);
  const Advice advice = adviceFor(program);
  return rewrite(program, advice.sites, advice.orders).text(program.file());
}

bool passes(const Program& program) {
  const Result result = search(program, {});
  return result.findings.empty() && !result.breaks(program.condition) && result.complete();
}

}  // namespace

TEST_CASE("the detectors err as the paper says") {
  CHECK(scoreOf(suiteFile("paper/figure-1a.core"), "tsan03").missed == Variables{"nax"});
  CHECK(scoreOf(suiteFile("paper/figure-1a.core"), "tsan11").found == Variables{"nax"});
  CHECK(scoreOf(suiteFile("paper/figure-1c.core"), "tsan03").falseAlarms == Variables{"nax"});
  CHECK(scoreOf(suiteFile("paper/figure-1c.core"), "tsan11").falseAlarms.empty());
  CHECK(scoreOf(suiteFile("disciplines/hand-over.core"), "eraser").falseAlarms == Variables{"data"});
  CHECK(scoreOf(suiteFile("disciplines/hand-over.core"), "fasttrack").falseAlarms.empty());
  CHECK(scoreOf(core("Fork(Lock(m); n := n + 1; Unlock(m)); Fork(Lock(m); n := 2; Unlock(m));"), "eraser")
            .falseAlarms.empty());
  // Two threads join the same one.
  CHECK(scoreOf(core("t = Fork(d := 1); Fork(Join(t); a := d); Join(t); b := d;"), "vector-clock")
            .falseAlarms.empty());
}

TEST_CASE("the happens-before detectors agree on the first race, and tsan11 with the axioms", "[property]") {
  std::uint64_t racy = 0;
  for (std::uint64_t seed = 0; seed < seeds(3000); ++seed) {
    const Program program = randomProgram(seed).parse();
    const RandomRun run = runRandomly(program, SearchOptions{}.threadSettings(), seed);
    const std::vector<Operation> operations = operationsOf(program, run.trace);
    const auto first = [&](std::unique_ptr<Detector> detector) {
      const std::vector<std::size_t> found = alarms(std::move(detector), operations);
      return found.empty() ? operations.size() : found.front();
    };
    INFO("seed " << seed);
    const std::size_t expected = first(makeVectorClockDetector());
    REQUIRE(first(makeFastTrack()) == expected);
    REQUIRE(first(makeGoldilocks()) == expected);
    racy += expected < operations.size() ? 1 : 0;

    std::set<LocationId> reported;
    for (const std::size_t index : alarms(makeTsan11(), operations))
      reported.insert(operations[index].location);
    const Execution& execution = run.lifted.execution;
    std::set<LocationId> exact;
    for (const Fault& race : ConsistencyCheck(execution, definitionOf(Model::C11)).races())
      exact.insert(execution.events[race.sites.front().event].location);
    // After a race on a location that is also atomic, the machine's clocks mean nothing.
    REQUIRE(reported.empty() == exact.empty());
    REQUIRE(std::ranges::includes(exact, reported));
  }
  CHECK(racy > 0);
}

TEST_CASE("disciplines are those of the thesis") {
  CHECK(disciplinesOf(suiteFile("disciplines/fork-lock.core"), "field") ==
        Texts{"thread-local; fork; guarded-by lock; join"});
  CHECK(disciplinesOf(suiteFile("disciplines/change-locks.core"), "field") ==
        Texts{"thread-local; fork; guarded-by m; vol barrier; guarded-by n"});
  CHECK(disciplinesOf(suiteFile("disciplines/read-shared.core"), "constant") ==
        Texts{"thread-local; fork; read-shared; join; thread-local"});
  CHECK(disciplinesOf(suiteFile("paper/figure-1c.core"), "nax") ==
        Texts{"thread-local", "thread-local; vol x"});
  CHECK(surveyDisciplines(suiteFile("paper/figure-1a.core"), {}, {}).variables.at("nax").racy);
}

TEST_CASE("a stated discipline is checked in every execution") {
  const auto holds = [](const std::string& file, const std::string& variable, const std::string& discipline) {
    return !surveyDisciplines(suiteFile(file), {}, {{variable, parseDiscipline(discipline)}})
                .stated.front()
                .breach;
  };
  CHECK(holds("disciplines/fork-lock.core", "field",
              "thread-local; fork; guarded-by lock; join; thread-local"));
  CHECK(!holds("disciplines/fork-lock.core", "field", "guarded-by lock"));
  CHECK(!holds("disciplines/fork-lock.core", "field", "thread-local; fork; guarded-by other; join"));
  CHECK(!holds("disciplines/read-shared.core", "constant", "thread-local; fork; read-shared"));
  CHECK(holds("paper/figure-1c.core", "nax", "thread-local; vol x"));
  CHECK(!holds("paper/figure-1c.core", "nax", "thread-local"));
  CHECK(!holds("paper/figure-1a.core", "nax", "thread-local; vol x"));
}

TEST_CASE("advice gives the textbook orders") {
  const auto messagePassing = [](const std::string& data, const std::string& store, const std::string& load) {
    return "Fork(Store(1, d, " + data + "); Store(1, f, " + store + "));\nFork(a = Load(f, " + load +
           "); b = Load(d, " + data + "));\n~exists (a = 1 /\\ b = 0)";
  };
  const std::string minimal = messagePassing("relaxed", "release", "acquire");
  CHECK(advised(messagePassing("relaxed", "relaxed", "relaxed")) == minimal);
  CHECK(advised(messagePassing("seq_cst", "seq_cst", "seq_cst")) == minimal);
  const std::string storeBuffering =
      "Fork(Store(1, x, seq_cst); a = Load(y, seq_cst));\nFork(Store(1, y, seq_cst); b = Load(x, "
      "seq_cst));\n~exists (a = 0 /\\ b = 0)";
  CHECK(advised(storeBuffering) == storeBuffering);
  CHECK(advised("Store(1, x, relaxed);\r\nFence(seq_cst);\r\nd := 1;\r\n") ==
        "Store(1, x, relaxed);\r\nd := 1;\r\n");
  CHECK(adviceFor(core("Fork(d := 1); d := 2;")).verdict == Advice::Verdict::LogicFault);
}

TEST_CASE("advice passes, and fails with any one order weaker", "[property]") {
  std::uint64_t repaired = 0;
  for (std::uint64_t seed = 0; seed < seeds(250); ++seed) {
    // The goal is to rule out the last outcome that no interleaving gives.
    Program program = randomProgram(seed).parse();
    for (const auto& [state, outcome] : search(program, {}).outcomes) {
      if (outcome.byInterleaving) continue;
      program.condition.quantifier = Quantifier::NotExists;
      program.condition.proposition = {.kind = Proposition::Kind::And};
      for (std::size_t i = 0; i < state.size(); ++i) {
        program.condition.proposition.parts.push_back(
            {.kind = Proposition::Kind::Equals, .subject = ObservableId(i), .value = state[i]});
      }
    }
    const Advice advice = adviceFor(program);
    if (advice.verdict == Advice::Verdict::LogicFault) continue;
    repaired += advice.verdict == Advice::Verdict::Repaired ? 1 : 0;
    INFO("seed " << seed);
    assign(program, advice.sites, advice.orders);
    REQUIRE(passes(program));
    for (const SiteId site : advice.sites.ids()) {
      for (const Setting& option : advice.sites[site].options) {
        if (option == advice.orders[site] || !option.atMost(advice.orders[site])) continue;
        Assignment weaker = advice.orders;
        weaker[site] = option;
        assign(program, advice.sites, weaker);
        REQUIRE(!passes(program));
      }
    }
  }
  CHECK(repaired > 0);
}

}  // namespace fencepost::test
