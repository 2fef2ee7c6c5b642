#include "explorer/machine/beyond_machine.hpp"

#include "explorer/annotated_executions.hpp"

namespace fencepost {

BeyondMachine executionsBeyondMachine(const Program& program, SearchOptions options) {
  constexpr std::uint64_t mostEventsJudged = 500'000;
  BeyondMachine beyond;
  std::uint64_t judged = 0;
  options.model = Model::C11;
  options.reductions = options.reductions & Reductions::counting();
  options.cycleBudget = 0.1;
  options.visitor = [&](const Execution& execution, std::span<const Fault> /*faults*/) {
    if ((judged += execution.events.size()) > mostEventsJudged ||
        execution.events.size() > limits::matrixEvents)
      return beyond.complete = false;
    if (!execution.state ||
        ConsistencyCheck(execution, definitionOf(Model::Restricted)).satisfies(Axiom::CommitOrder))
      return true;
    if (beyond.executions++ == 0) {
      AnnotatedExecution& example =
          beyond.example.emplace(AnnotatedExecution{.execution = execution.canonical()});
      example.violation = violationUnder({.model = Model::Restricted}, program, example.execution);
    }
    return true;
  };
  options.onRestart = [&] { beyond = {}; };
  try {
    const bool isWhole = search(program, options).complete();
    beyond.complete = beyond.complete && isWhole;
  } catch (const InputError&) {
    // Only an execution that the machine lacks reaches what is not modelled.
    beyond.complete = false;
  }
  return beyond;
}

}  // namespace fencepost
