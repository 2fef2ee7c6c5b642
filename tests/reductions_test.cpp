// Each reduction against the plain search, on random sources.
#include <fmt/format.h>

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

Result searchOf(Program program, const SearchOptions& options) {
  return untilSettled(program, [&] { return search(program, options); });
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

}  // namespace

TEST_CASE("a reduced search has the errors and final states of the plain one", "[property]") {
  const char* chosen = std::getenv("FENCEPOST_TEST_FIRST_SEED");
  const std::uint64_t first = chosen == nullptr ? 0 : std::strtoull(chosen, nullptr, 10);
  std::uint64_t compared = 0;
  // In these, a thread makes a choice, then a plain access that races, and then a seq_cst one.
  std::vector<std::uint64_t> all{131'243, 141'783, 145'281, 162'412, 207'963};
  for (std::uint64_t i = 0; i < seeds(500); ++i) all.push_back(first + i);
  for (const std::uint64_t seed : all) {
    CAPTURE(seed);
    const Program program = randomSource(seed);
    SearchOptions options{.model = std::array{Model::Rc11, Model::Rc11, Model::C20, Model::Sc}.at(seed % 4),
                          .engine = Engine::Dpor,
                          .unroll = {.count = 3, .reduces = false},
                          .skipsLoadBuffering = true,
                          .mostWork = 300'000};
    const Result plain = searchOf(program, options);
    if (plain.stoppedEarly) continue;
    options.unroll.reduces = true;
    requireAgreement(plain, searchOf(program, options));
    options.engine = Engine::States;
    const Result merged = searchOf(program, options);
    requireAgreement(plain, merged);
    compared += plain.complete() && merged.complete() ? 1U : 0U;
  }
  CHECK(2 * compared >= seeds(500));
}

}  // namespace fencepost::test
