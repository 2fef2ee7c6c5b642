#include "report/page.hpp"

#include <fmt/format.h>

#include "base/counts.hpp"
#include "core-lang/display/naming.hpp"
#include "report/explain.hpp"
#include "report/machine_steps.hpp"
#include "report/page_verdicts.hpp"
#include "report/scenes.hpp"
#include "report/text.hpp"

namespace fencepost {
namespace {

constexpr std::size_t mostRows = 500;
/// A page draws this many times `--max` executions in all.
constexpr std::size_t capFactor = 10;

/// No more executions of one outcome are drawn once the page has this many boxes.
constexpr std::size_t mostBoxes = 4000;

}  // namespace

Page pageOf(const Program& program, const PageOptions& options, const SearchOptions& search,
            const Result& result, const Report& report, const std::vector<AnnotatedExecution>& errors) {
  Page page{.model = search.modelName(), .names = report.names, .arrows = options.scenes.kinds};

  SceneOptions scenes = options.scenes;
  scenes.addsOptionalKinds = true;
  std::size_t boxes = 0;
  bool hasSkipped = false;
  const auto draw = [&](Page::Entry entry, std::span<const AnnotatedExecution> executions) {
    for (const AnnotatedExecution& annotated : executions) {
      if (!entry.pictures.empty() && (boxes > mostBoxes || search.monitor->poll())) break;
      if (annotated.execution.events.size() > options.mostEvents) {
        if (!std::exchange(hasSkipped, true))
          page.remarks.push_back(
              fmt::format("Executions of more than {} events are not drawn here.", options.mostEvents));
        break;
      }
      try {
        entry.pictures.push_back({sceneUnder(program, annotated, search, scenes)});
        boxes += entry.pictures.back().scene.boxes.size();
        if (options.runsMachine) addMachineSteps(program, annotated, search, entry.pictures.back());
      } catch (const InputError& tooLarge) {
        page.remarks.push_back(fmt::format("Not all is drawn: {}.", tooLarge.diagnostic().message));
        break;
      }
    }
    page.entries.push_back(std::move(entry));
  };
  for (const AnnotatedExecution& error : std::span(errors).first(std::min(errors.size(), options.most)))
    draw({.label = error.caption, .note = "error", .count = 1, .isError = true}, {&error, 1});
  if (errors.size() > options.most)
    page.remarks.push_back(
        fmt::format("Only {} of {} are listed.", options.most, counted(errors.size(), "error")));
  if (result.incomplete.contains({Limit::FirstError, {}}))
    page.remarks.emplace_back("The search stopped soon after an error; --keep-going searches to the end.");

  // The executions of a source all have one outcome.
  const std::size_t most = program.usesLibraries() ? options.most : capFactor * options.most;
  auto executions = executionsOf(program, search, shareOut(program, result, most));
  std::size_t rows = 0;
  for (const auto& [state, outcome] : result.outcomes) {
    const bool sought = program.condition.seeks(state);
    if (++rows > mostRows && !executions.contains(state)) continue;
    std::vector<std::string> notes;
    if (sought)
      notes.emplace_back(program.condition.quantifier == Quantifier::Exists ? "witness" : "counterexample");
    if (!outcome.byInterleaving) notes.emplace_back(report.complete() ? "weak" : "no interleaving found");
    std::vector<std::string> values;
    for (const ShownValue& value : shownValues(program, state)) values.push_back(textOf(value));
    draw({.label = state.empty() ? "all threads end" : stateText(program, state),
          .values = std::move(values),
          .note = fmt::format("{}", fmt::join(notes, ", ")),
          .count = outcome.executions,
          .isSought = sought},
         executions[state]);
  }
  if (rows > mostRows)
    page.remarks.push_back(fmt::format("Only some of the {} are listed; 'check --format json' lists all.",
                                       counted(rows, "outcome")));

  const bool isImpossible = program.pinsValues() ? result.executions == 0
                                                 : program.condition.stated && !soughtState(program, result);
  if (isImpossible && !result.stoppedEarly) {
    const Forbidden forbidden = forbiddenCandidates(program, search, options.most);
    if (forbidden.candidates > 0)
      draw({.label = "why not?", .note = "forbidden cycles", .count = forbidden.cycles, .isSought = true},
           forbidden.executions);
    page.remarks.push_back(summaryOf(program, search.modelName(), forbidden, false));
  }
  page.verdicts = verdictsOf(program, search, report);
  return page;
}

}  // namespace fencepost
