// Each reduction against the plain search, on random sources.
#include <fmt/format.h>

#include "explorer/generate/random_program.hpp"
#include "random_source.hpp"
#include "support.hpp"

namespace fencepost::test {
namespace {

/// Kinds of error, racing pairs, and the failures that stand for final states.
Texts verdictOf(const Result& result) {
  Texts errors;
  for (const auto& [key, finding] : result.findings) {
    const ErrorCategory kind = categoryOf(key.errorKind);
    std::string text(kind == ErrorCategory::Deadlock ? "hang" : nameOf(kind));
    for (const Position& place : key.places)
      text += kind == ErrorCategory::DataRace || kind == ErrorCategory::Assertion
                  ? fmt::format(" {}", place.line)
                  : "";
    // A use of a block that is not ordered after its reuse is an error anyway. Whether it also counts as a
    // race with the earlier free depends on how far the execution goes.
    const Execution& witness = finding.witness;
    const auto isFree = [&](const Fault::Site& site) {
      return site.event && witness.events[site.event].kind == EventKind::Free;
    };
    const bool reuses = std::ranges::any_of(witness.events, [](const Event& event) {
      return event.kind == EventKind::Allocate && event.object.bits != event.read;
    });
    errors.insert(kind == ErrorCategory::DataRace && reuses &&
                          std::ranges::any_of(finding.fault.sites, isFree)
                      ? "memory"
                      : text);
  }
  return errors;
}

/// What a complete search has found bounds what the other may find.
void requireAgreement(const Result& plain, const Result& reduced) {
  const Texts expected = verdictOf(plain);
  Texts found = verdictOf(reduced);
  // An access is given one error only. In a whole execution, a race with a later free takes the place of the
  // others.
  if (!reduced.complete()) found.erase("memory");
  CAPTURE(expected, found);
  if (reduced.complete()) CHECK(std::ranges::includes(found, expected));
  if (plain.complete()) CHECK(std::ranges::includes(expected, found));
  if (plain.executions != 0 && reduced.complete()) CHECK(reduced.executions != 0);
}

/// The engines under which turning `reduction` off can make a difference to a source.
std::vector<Engine> enginesWith(Reduction reduction) {
  if (reduction == Reduction::BackOff) return {Engine::Dpor, Engine::States};
  if (reduction == Reduction::StateMerging) return {Engine::Auto};
  return {reduction < Reduction::StateMerging ? Engine::Dpor : Engine::States};
}

/// One random source, with the result of the plain search.
struct Trial {
  explicit Trial(std::uint64_t seed)
      : program(randomSource(seed)),
        options{.model = std::array{Model::Rc11, Model::Rc11, Model::C20, Model::Sc}.at(seed % 4),
                .unroll = 3,
                .skipsLoadBuffering = true,
                .mostWork = 300'000},
        plain(searchWith(Engine::Dpor, Reductions::plain())) {}

  Result searchWith(Engine engine, Reductions reductions) const {
    SearchOptions chosen = options;
    chosen.engine = engine;
    chosen.reductions = reductions;
    return search(program, chosen);
  }

  /// Returns whether both searches were complete, so that they had to be equal.
  bool compare(Engine engine, Reductions reductions) const {
    CAPTURE(static_cast<int>(engine));
    const Result reduced = searchWith(engine, reductions);
    requireAgreement(plain, reduced);
    return plain.complete() && reduced.complete();
  }

  Program program;
  SearchOptions options;
  Result plain;
};

std::uint64_t firstSeed() {
  const char* chosen = std::getenv("FENCEPOST_TEST_FIRST_SEED");
  return chosen == nullptr ? 0 : std::strtoull(chosen, nullptr, 10);
}

}  // namespace

TEST_CASE("a reduced search has the errors and final states of the plain one", "[property]") {
  std::uint64_t compared = 0;
  // In these, a thread makes a choice, then a plain access that races, and then a seq_cst one.
  std::vector<std::uint64_t> all{131'243, 141'783, 145'281, 162'412, 207'963};
  for (std::uint64_t i = 0; i < seeds(500); ++i) all.push_back(firstSeed() + i);
  for (const std::uint64_t seed : all) {
    CAPTURE(seed);
    const Trial trial(seed);
    if (trial.plain.stoppedEarly) continue;
    trial.compare(Engine::Dpor, Reductions::all());
    compared += trial.compare(Engine::States, Reductions::all()) ? 1U : 0U;
  }
  CHECK(2 * compared >= seeds(500));
}

TEST_CASE("so it has with each reduction off in turn, with each alone, and with states merged and no more",
          "[property]") {
  std::map<std::string_view, std::uint64_t> compared;
  for (std::uint64_t seed = firstSeed(); seed < firstSeed() + seeds(25); ++seed) {
    CAPTURE(seed);
    const Trial trial(seed);
    if (trial.plain.stoppedEarly) continue;
    const Reductions merging = Reductions::plain().with(Reduction::StateMerging);
    compared["all"] += trial.compare(Engine::States, merging) ? 1U : 0U;
    for (const auto& [reduction, name, changesCounts] : reductionNames) {
      const std::string switched(name);
      CAPTURE(switched);
      for (const Engine engine : enginesWith(reduction)) {
        compared[name] += trial.compare(engine, Reductions::all().without(reduction)) ? 1U : 0U;
        trial.compare(engine, merging.with(reduction));
      }
    }
  }
  REQUIRE(compared.size() == reductionNames.size() + 1);
  for (const auto& [name, count] : compared) {
    const std::string switched(name);
    CAPTURE(switched);
    CHECK(count != 0);
  }
}

TEST_CASE("the reductions of a litmus test keep its counts", "[property]") {
  std::uint64_t withCycles = 0;
  for (std::uint64_t seed = firstSeed(); seed < firstSeed() + seeds(300); ++seed) {
    CAPTURE(seed);
    const Program program = randomProgram(seed).parse();
    const Model model = seed % 2 == 0 ? Model::C11 : Model::C20;
    const Result plain = search(program, {.model = model, .reductions = Reductions::plain()});
    withCycles += plain.executions != search(program, {.model = model, .skipsLoadBuffering = true}).executions
                      ? 1U
                      : 0U;
    for (const Reduction reduction :
         {Reduction::StaleSpins, Reduction::IndependentParts, Reduction::CycleFilter}) {
      for (const Reductions reductions :
           {Reductions::all().without(reduction), Reductions::plain().with(reduction)}) {
        const Result reduced = search(program, {.model = model, .reductions = reductions});
        CHECK(countsOf(reduced) == countsOf(plain));
        CHECK(reduced.errorCategories() == plain.errorCategories());
      }
    }
  }
  CHECK(withCycles != 0);
}

}  // namespace fencepost::test
