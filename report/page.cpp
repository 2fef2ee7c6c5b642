#include "report/page.hpp"

#include <fmt/format.h>

#include "base/counts.hpp"
#include "core-lang/display/naming.hpp"
#include "report/explain.hpp"
#include "report/scenes.hpp"
#include "report/text.hpp"

namespace fencepost {
namespace {

constexpr std::size_t mostRows = 500;
/// A page draws this many times `--max` executions in all.
constexpr std::size_t capFactor = 10;

/// No more executions of one outcome are drawn once the page has this many boxes.
constexpr std::size_t mostBoxes = 4000;

Page::Verdict verdictIn(const Report& report) {
  std::string text;
  for (Sentence sentence : verdictOf(report)) {
    // The page shows the condition once, at its top. Models that differ only in their counts agree.
    if (!report.condition.empty() &&
        sentence.text.find(printable(report.condition, 300)) != std::string::npos)
      sentence.text = sentence.text.substr(0, sentence.text.find(':')) + ".";
    if (report.condition.empty() && sentence.text.starts_with("Verified"))
      sentence.text = sentence.text.substr(0, sentence.text.rfind(" in ")) + ".";
    text += sentence.text + " ";
  }
  std::vector<IncompleteRow> incomplete = report.incomplete;
  std::erase_if(incomplete, [](const IncompleteRow& row) { return row.reason == "first-error"; });
  const char* tone = report.status() == Status::Failed ? "bad" : "open";
  return {report.model,
          std::string(trimmed(text + gapsText(incomplete, {}) + caveatsText(report.caveats, {}))),
          report.status() == Status::Ok ? "good" : tone};
}

/// Models that agree share a row. For a source, they do if they find the same worst error.
std::vector<Page::Verdict> verdictsOf(const Program& program, SearchOptions search, const Report& known) {
  std::vector<Page::Verdict> rows;
  const Model chosen = search.model;
  const bool isCat = std::exchange(search.cat, nullptr) != nullptr;
  if (isCat) {
    rows.push_back(verdictIn(known));
    if (modelNamed(known.model)) rows.back().model += " with its flags";
  }
  search.engine = Engine::Auto;
  for (const Model model : allModels) {
    search.model = model;
    Report report =
        model == chosen && !isCat ? known : reportOf(program, model, fencepost::search(program, search));
    const bool agrees = !report.errors.empty() && !known.errors.empty() &&
                        report.errors.front().key == known.errors.front().key;
    if (program.usesLibraries() && agrees) report = known;
    Page::Verdict verdict = verdictIn(report);
    verdict.model = nameOf(model);
    const auto same = std::ranges::find(rows, verdict.text, &Page::Verdict::text);
    same == rows.end() ? rows.push_back(std::move(verdict)) : void(same->model += ", " + verdict.model);
  }
  return rows;
}

}  // namespace

Page pageOf(const Program& program, const PageOptions& options, const SearchOptions& search,
            const Result& result, const Report& report, const std::vector<AnnotatedExecution>& errors) {
  Page page{.model = search.modelName(), .hasOwnRelations = search.cat != nullptr, .arrows = options.arrows};
  ArrowKinds everything;
  for (std::size_t i = 0; i < arrowStyles.size(); ++i) everything.insert(static_cast<ArrowKind>(i));
  std::size_t boxes = 0;
  const auto draw = [&](Page::Entry entry, std::span<const AnnotatedExecution> executions) {
    for (const AnnotatedExecution& annotated : executions) {
      if (!entry.scenes.empty() && (boxes > mostBoxes || search.monitor->poll())) break;
      try {
        boxes += entry.scenes.emplace_back(sceneUnder(program, annotated, search, everything)).boxes.size();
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
    if (!outcome.byInterleaving) notes.emplace_back("weak");
    draw({.label = state.empty() ? "all threads end" : stateText(program, state),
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
      draw({.label = "why not?",
            .note = "forbidden candidates",
            .count = forbidden.candidates,
            .isSought = true},
           forbidden.executions);
    page.remarks.push_back(summaryOf(program, search.modelName(), forbidden, false));
  }
  page.verdicts = verdictsOf(program, search, report);
  return page;
}

}  // namespace fencepost
