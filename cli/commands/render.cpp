#include <fmt/format.h>

#include "cli/commands/commands.hpp"
#include "cli/inputs.hpp"
#include "cli/pictures.hpp"
#include "core-lang/display/naming.hpp"
#include "report/explain.hpp"
#include "report/page.hpp"
#include "report/scenes.hpp"
#include "report/stops.hpp"
#include "report/text.hpp"

namespace fencepost {
namespace {

constexpr double secondsAfterInterrupt = 1;

struct Selection {
  std::vector<AnnotatedExecution> executions;
  std::string remark;
};

std::string capRemark(std::size_t drawn, std::uint64_t all, std::string_view noun) {
  return drawn < all
             ? fmt::format("Only {} of {} are drawn; --max raises the cap.", drawn, counted(all, noun))
             : "";
}

Selection errorsOf(std::vector<AnnotatedExecution> errors, std::size_t most) {
  std::string remark =
      errors.empty() ? "The search found no error to draw." : capRemark(most, errors.size(), "error");
  errors.resize(std::min(errors.size(), most));
  return {std::move(errors), std::move(remark)};
}

Selection executionsWith(const Program& program, const SearchOptions& search, const Quotas& quotas) {
  Selection selection;
  for (auto& [state, executions] : executionsOf(program, search, quotas))
    std::ranges::move(executions, std::back_inserter(selection.executions));
  return selection;
}

/// After a search that was stopped: one with the `sought` state if it is found again in time, or else the
/// first.
std::vector<AnnotatedExecution> anyExecution(const Program& program, SearchOptions search,
                                             const std::optional<FinalState>& sought) {
  std::vector<AnnotatedExecution> found;
  search.visitor = [&](const Execution& execution, std::span<const Fault> /*faults*/) {
    if (execution.state)
      found.push_back(
          {.execution = execution.canonical(),
           .caption = std::string(trimmed("an execution " + stateText(program, *execution.state)))});
    return found.empty();
  };
  search.onRestart = [&] { found.clear(); };
  // The first comes first, since looking for the other may take all the time.
  fencepost::search(program, search);
  std::vector<AnnotatedExecution> better =
      sought ? executionsWith(program, search, {{*sought, 1}}).executions : std::vector<AnnotatedExecution>();
  return better.empty() ? found : better;
}

Selection select(const Program& program, const Options& options, const SearchOptions& search,
                 const Result& result, const std::vector<AnnotatedExecution>& errors) {
  const std::optional<FinalState> sought = soughtState(program, result);
  if (options.show == Show::Errors) return errorsOf(errors, options.most);
  if (options.show == Show::All) {
    Selection selection = executionsWith(program, search, shareOut(program, result, options.most));
    selection.remark = capRemark(selection.executions.size(), result.executions, "execution");
    return selection;
  }
  if (options.show == Show::Witness) {
    if (!errors.empty()) return {{errors.front()}, ""};
    if (result.stoppedEarly) return {anyExecution(program, search, sought), ""};
    if (sought) return executionsWith(program, search, {{*sought, 1}});
    if (program.condition.quantifier == Quantifier::Forall &&
        !(program.pinsValues() && result.executions == 0))
      return executionsWith(program, search, shareOut(program, result, 1));
  }
  Forbidden forbidden =
      forbiddenCandidates(program, search, options.show == Show::Witness ? 1 : options.most);
  std::string remark = summaryOf(program, search.modelName(), forbidden, sought.has_value());
  return {std::move(forbidden.executions), std::move(remark)};
}

}  // namespace

Exit runRender(const Options& options) {
  options.requireEngineFitsModel();
  const bool isPage = pictureSuffix(options) == ".html";
  Program program = readProgram(options.paths.front(), options);
  protectInput(program, options.output);
  Monitor monitor(watching(options.timeout));
  SearchOptions search = options.reducedSearchFor(program, monitor);
  search.stopsSoon = program.usesLibraries() && options.show == Show::Witness && !options.keepsGoing;
  const Result result = fencepost::search(program, search);
  search.assumptions = result.assumptions;
  Report report = reportOf(program, search, result);
  mentionKeepGoing(report);
  const std::vector<AnnotatedExecution> errors =
      errorExecutions(program, search, result, report, options.drawsAll);
  // Picking the executions takes more searches, which share a time of their own.
  const double seconds = wasInterrupted() ? secondsAfterInterrupt : options.timeout;
  forgetInterrupt();
  Monitor second(watching(seconds));
  search.monitor = &second;
  std::string remarks;
  for (const Sentence& sentence : verdictOf(report)) remarks += sentence.text + '\n';
  remarks += gapsText(report.incomplete, {}) + caveatsText(report.caveats, {});
  if (isPage) {
    writeFile(options.output, htmlOf(pageDataOf(program, pageOf(program, {options.scenes, options.most},
                                                                search, result, report, errors))));
    writeError(fmt::format("{}wrote {}\n", remarks, options.output));
    return exitFor(report.status());
  }
  const Selection selection = select(program, options, search, result, errors);
  std::vector<Scene> scenes;
  for (const AnnotatedExecution& annotated : selection.executions)
    scenes.push_back(sceneUnder(program, annotated, search, options.scenes));
  writeError(remarks + selection.remark + (selection.remark.empty() ? "" : "\n"));
  std::string title =
      fmt::format("{} under {}{}", program.name, search.modelName(),
                  report.complete() || (!errors.empty() && search.stopsSoon) ? "" : " (incomplete search)");
  if (scenes.empty()) title += ". " + selection.remark;
  writePictures(options, title, scenes);
  return exitFor(report.status());
}

}  // namespace fencepost
