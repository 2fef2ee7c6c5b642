#include "explorer/independent_parts.hpp"

#include <algorithm>

namespace fencepost {
namespace {

struct Part {
  std::vector<FunctionId> threads;
  std::set<Address> locations;

  bool decides(const Observable& observable) const {
    return observable.thread ? std::ranges::count(threads, observable.thread) != 0
                             : locations.contains(observable.address);
  }
};

/// None if an address is computed.
std::vector<Part> partsOf(const Program& program) {
  std::vector<Part> parts;
  for (const FunctionId root : program.roots) {
    Part own{{root}, {}};
    for (const InstructionId id : program.functions[root].body) {
      const Instruction& in = program.code[id];
      if (in.opcode == Opcode::Fork || in.opcode == Opcode::Call || (in.isAccess() && !in.a.isConstant()))
        return {};
      if (in.isAccess()) own.locations.insert(Address{in.a.constant});
    }
    std::erase_if(parts, [&](const Part& other) {
      if (std::ranges::none_of(other.locations, [&](Address each) { return own.locations.contains(each); }))
        return false;
      own.threads.insert(own.threads.end(), other.threads.begin(), other.threads.end());
      own.locations.insert(other.locations.begin(), other.locations.end());
      return true;
    });
    parts.push_back(std::move(own));
  }
  return parts;
}

void add(Outcome& sum, const Outcome& more) {
  sum.executions += more.executions;
  sum.byInterleaving = sum.byInterleaving || more.byInterleaving;
}

}  // namespace

std::optional<Result> searchByParts(const Program& program, const SearchOptions& options,
                                    const Searcher& searchPart) {
  const std::vector<Part> parts = partsOf(program);
  if (parts.size() < 2 || options.visitor || options.shard.count > 1 || options.stopAtFirstError ||
      !program.acceptedRaces.empty())
    return std::nullopt;
  const Condition& condition = program.condition;
  Program alone = program;
  alone.condition = {.observables = condition.observables, .shown = condition.observables.size()};
  // An error is shown in an execution of the whole, so the rest of that part would be searched in vain.
  SearchOptions untilError = options;
  untilError.stopAtFirstError = true;
  std::map<FinalState, Outcome> outcomes;
  std::uint64_t executions = 1;
  for (const Part& part : parts) {
    alone.roots = part.threads;
    const Result result = searchPart(alone, untilError);
    constexpr std::size_t mostStates = 1 << 22;
    if (!result.complete() || !result.findings.empty() || result.outcomes.empty() ||
        outcomes.size() * result.outcomes.size() > mostStates ||
        __builtin_mul_overflow(executions, result.executions, &executions))
      return std::nullopt;
    if (outcomes.empty()) {
      outcomes = result.outcomes;
      continue;
    }
    for (const auto& [before, earlier] : std::exchange(outcomes, {})) {
      for (const auto& [own, outcome] : result.outcomes) {
        FinalState state = before;
        for (const ObservableId id : condition.observables.ids()) {
          if (part.decides(condition.observables[id])) state[id.get()] = own[id.get()];
        }
        add(outcomes[state],
            {earlier.executions * outcome.executions, earlier.byInterleaving && outcome.byInterleaving});
      }
    }
  }
  Result whole;
  for (const auto& [state, outcome] : outcomes) {
    if (!condition.filter.holds(state)) continue;
    add(whole.outcomes[FinalState(state.begin(),
                                  state.begin() + static_cast<std::ptrdiff_t>(condition.shown))],
        outcome);
    whole.executions += outcome.executions;
  }
  return whole;
}

}  // namespace fencepost
