#include "report/explain.hpp"

#include <fmt/format.h>

#include "base/counts.hpp"
#include "report/reasons.hpp"
#include "report/text.hpp"

namespace fencepost {

std::string summaryOf(const Program& program, const std::string& model, const Forbidden& forbidden,
                      bool reachable) {
  std::string_view goal = program.condition.quantifier == Quantifier::Forall
                              ? " that would break the condition"
                              : " that would give those values";
  if (!program.condition.stated) goal = program.pinsValues() ? " that would meet every readsvalue" : "";
  if (forbidden.candidates == 0) {
    if (!forbidden.complete)
      return fmt::format("There are too many candidate executions to search; no forbidden one{} was found.",
                         goal);
    if (reachable || goal.empty()) return fmt::format("{} forbids no candidate execution{}.", model, goal);
    if (forbidden.thinAir)
      return "No candidate execution gives those values, unless one comes out of thin air.";
    return "No candidate execution gives those values at all: no choice of writes for the reads produces "
           "them, in any model.";
  }
  std::string text = fmt::format("{} forbids {}{}{}{}.", model, forbidden.complete ? "" : "at least ",
                                 counted(forbidden.candidates, "candidate execution"), goal,
                                 forbidden.cycles == forbidden.candidates ? ""
                                 : forbidden.cycles == 1
                                     ? ", all by one cycle"
                                     : fmt::format(", by {} distinct cycles", grouped(forbidden.cycles)));
  if (reachable) text += " It allows others.";
  if (forbidden.executions.size() < forbidden.cycles)
    text += forbidden.executions.size() == 1
                ? " The longest cycle is shown."
                : fmt::format(" The {} longest cycles are shown.", forbidden.executions.size());
  return text;
}

Explanation explain(const Program& program, const SearchOptions& options, const Result& result) {
  constexpr std::size_t most = 8;
  if (!program.condition.stated && !program.pinsValues())
    return {"There is no condition, so there is no outcome to explain.", {}};
  const std::optional<FinalState> state = program.pinsValues() && !result.outcomes.empty()
                                              ? result.outcomes.begin()->first
                                              : soughtState(program, result);
  if (state) {
    std::string text = fmt::format("{} allows it.", options.modelName());
    for (const auto& [same, executions] : executionsOf(program, options, {{*state, 1}})) {
      text += fmt::format(" One execution with {}\n{}", executions.front().caption,
                          traceText(traceOf(program, executions.front())));
      if (options.cat) continue;
      for (const std::string& sentence : synchronisationsOf(program, executions.front(), options.model))
        text += "    " + printable(sentence) + '\n';
    }
    return {std::string(trimmed(text)), {}};
  }
  const Forbidden forbidden = forbiddenCandidates(program, options, most);
  Explanation explanation{summaryOf(program, options.modelName(), forbidden, false), {}};
  for (const AnnotatedExecution& annotated : forbidden.executions)
    explanation.cycles.push_back(cycleOf(program, annotated));
  return explanation;
}

}  // namespace fencepost
