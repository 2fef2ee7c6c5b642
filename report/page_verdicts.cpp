#include "report/page_verdicts.hpp"

#include "analysis/model_scope.hpp"
#include "report/text.hpp"

namespace fencepost {
namespace {

Page::Verdict verdictIn(const Report& report) {
  std::string text;
  for (Sentence sentence : verdictOf(report)) {
    // The page shows the condition once, at its top. Models that differ only in their counts agree.
    if (!report.condition.empty() &&
        sentence.text.find(printable(report.condition, 300)) != std::string::npos)
      sentence.text = sentence.text.substr(0, sentence.text.find(':')) + ".";
    if (report.condition.empty() && sentence.text.starts_with("Verified"))
      sentence.text = sentence.text.substr(0, sentence.text.rfind(" in ")) + ".";
    if (!report.processor.empty() && sentence.text.find(report.processor + " processor") != std::string::npos)
      sentence.text = "That is on this processor, if the compiler keeps the order of the source.";
    text += sentence.text + " ";
  }
  if (!report.errors.empty() && !report.errors.front().note.empty())
    text += "Here a release sequence ends sooner than in the models without this race. ";
  std::vector<IncompleteRow> incomplete = report.incomplete;
  std::erase_if(incomplete, [](const IncompleteRow& row) { return row.reason == "first-error"; });
  const char* tone = report.status() == Status::Failed ? "bad" : "open";
  return {report.model,
          std::string(trimmed(text + gapsText(incomplete, {}) + caveatsText(report.caveats, {}))),
          report.status() == Status::Ok ? "good" : tone};
}

/// A processor's model is searched by the plain engine, which must not hold up the page.
Page::Verdict verdictOnProcessor(const Program& program, SearchOptions search, std::string_view name) {
  constexpr std::chrono::seconds mostTime(2);
  Monitor monitor(
      {.timeout = search.monitor != nullptr && search.monitor->poll() ? mostTime / 20.0 : mostTime / 1.0});
  search.monitor = &monitor;
  search.cat = shippedCatModel(name);
  return verdictIn(reportOf(program, search, fencepost::search(program, search)));
}

}  // namespace

// Models that agree share a row. For a source, they do if they find the same worst error.
std::vector<Page::Verdict> verdictsOf(const Program& program, SearchOptions search, const Report& known) {
  std::vector<Page::Verdict> rows;
  const Model chosen = search.model;
  const bool isCat = std::exchange(search.cat, nullptr) != nullptr;
  if (isCat && known.processor.empty()) {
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
  for (const ProcessorModel& each : processorModels) {
    if (program.usesLibraries()) break;
    rows.push_back(known.processor == each.processor ? verdictIn(known)
                                                     : verdictOnProcessor(program, search, each.name));
    // It has not looked for the error that the other rows have.
    if (!known.errors.empty() && rows.back().tone == "good") rows.back().tone = "open";
  }
  return rows;
}

}  // namespace fencepost
