#include "analysis/comparison.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "core-lang/display/naming.hpp"

namespace fencepost {
namespace {

std::set<std::string> shownNames(const Program& program) {
  std::set<std::string> names;
  for (const Observable& observable : std::span(program.condition.observables).first(program.condition.shown))
    names.insert(observable.name);
  return names;
}

std::map<std::string, Address> cellsOf(const Program& program) {
  std::map<std::string, Address> cells;
  for (const GlobalId id : program.globals.ids()) {
    for (Value offset = 0; offset < program.globals[id].size; ++offset) {
      cells.emplace(addressName(program, {}, Address::of(id) + offset, 1), Address::of(id) + offset);
    }
  }
  return cells;
}

void observe(Program& program, const std::string& name, Address address) {
  const bool keepsAddresses = program.code.front().type.keepsAddresses;
  program.condition.observables.add(
      {.name = name, .address = address, .type = {.keepsAddresses = keepsAddresses}});
  ++program.condition.shown;
}

/// A state as text, by name, since a pointer has different bits in different programs.
std::map<std::string, std::string> namedValues(const Program& program, const FinalState& state) {
  std::map<std::string, std::string> values;
  for (std::size_t i = 0; i < state.size(); ++i) {
    const Observable& observable = program.condition.observables[ObservableId(i)];
    values[observable.name] = observedValue(program, observable, state[i]);
  }
  return values;
}

}  // namespace

void alignObservables(Program& first, Program& second) {
  if (shownNames(first) != shownNames(second)) {
    throw InputError(
        second.file().path(),
        fmt::format("it observes [{}], but {} observes [{}]; give both the same 'locations' clause",
                    fmt::join(shownNames(second), "; "), first.file().path(),
                    fmt::join(shownNames(first), "; ")));
  }
  const auto observesNothing = [](const Program& program) {
    return program.condition.observables.empty() && !program.addressesBytes();
  };
  if (!observesNothing(first) || !observesNothing(second)) return;
  const std::map<std::string, Address> others = cellsOf(second);
  for (const auto& [name, address] : cellsOf(first)) {
    if (!others.contains(name)) continue;
    observe(first, name, address);
    observe(second, name, others.at(name));
  }
}

Extras extrasOf(const Program& program, const Result& result, const Program& other,
                const Result& otherResult) {
  std::set<std::map<std::string, std::string>> otherStates;
  for (const auto& [state, outcome] : otherResult.outcomes) otherStates.insert(namedValues(other, state));
  std::set<std::string> otherErrors;
  for (const auto& [key, finding] : otherResult.findings)
    otherErrors.insert(faultText(other, finding.witness, finding.fault));
  const bool sameText = program.file().text() == other.file().text();
  Extras extras;
  for (const auto& [state, outcome] : result.outcomes) {
    if (!otherStates.contains(namedValues(program, state))) extras.states.push_back(state);
  }
  for (const auto& [key, finding] : result.findings) {
    const bool shared = sameText ? otherResult.findings.contains(key)
                                 : otherErrors.contains(faultText(program, finding.witness, finding.fault));
    if (!shared) extras.findings.push_back(&finding);
  }
  return extras;
}

std::vector<std::string> extraFlags(const SearchOptions& search, const Result& result,
                                    const SearchOptions& otherSearch, const Result& otherResult) {
  std::vector<std::string> flags;
  if (search.cat && otherSearch.cat)
    std::ranges::set_difference(result.flags, otherResult.flags, std::back_inserter(flags));
  return flags;
}

}  // namespace fencepost
