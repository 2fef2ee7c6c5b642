#include <fmt/format.h>

#include "analysis/disciplines/survey.hpp"
#include "cli/commands/commands.hpp"
#include "cli/inputs.hpp"
#include "core-lang/text/tokens.hpp"
#include "report/json.hpp"
#include "report/text.hpp"

namespace fencepost {
namespace {

StatedDiscipline parseStated(std::string_view text) {
  const std::size_t colon = text.find(':');
  if (colon == std::string_view::npos)
    throw CommandError("--expect takes a variable and its discipline, as in 'x: guarded-by m'");
  return {.variable = std::string(trimmed(text.substr(0, colon))),
          .discipline = parseDiscipline(text.substr(colon + 1))};
}

std::string variablesText(const Survey& survey, Json& json) {
  std::vector<std::vector<std::string>> rows;
  for (const auto& [name, variable] : survey.variables) {
    Json entry{{"name", name}, {"racy", variable.racy}, {"disciplines", Json::array()}};
    if (variable.racy) rows.push_back({name, "racy"});
    for (const auto& [discipline, executions] :
         variable.racy ? decltype(variable.disciplines){} : variable.disciplines) {
      const bool first = entry["disciplines"].empty();
      entry["disciplines"].push_back({{"discipline", textOf(discipline)}, {"executions", executions}});
      rows.push_back({first ? name : "  or", textOf(discipline),
                      variable.disciplines.size() == 1 ? "" : "(" + counted(executions, "execution") + ")"});
    }
    json["variables"].push_back(std::move(entry));
  }
  return rows.empty() ? "  No plain variable is shared.\n" : tableText(rows, 0);
}

std::string statedText(const Program& program, const StatedDiscipline& stated, bool complete, Json& json) {
  const Palette paint = terminalPalette();
  const std::string claim = printable(stated.variable + ": " + textOf(stated.discipline));
  Json& entry = json["expectations"].emplace_back(Json{{"name", stated.variable},
                                                       {"discipline", textOf(stated.discipline)},
                                                       {"holds", complete ? Json(true) : Json()}});
  if (!stated.breach) {
    return complete ? paint(Tone::Good, fmt::format("Holds in every execution: {}", claim)) + '\n'
                    : paint(Tone::Open, fmt::format("Not settled: {}", claim)) + '\n';
  }
  const std::vector<EventRow> trace = traceOf(program, *stated.breach);
  entry.update({{"holds", false}, {"message", stated.breach->caption}, {"trace", jsonOf(trace)}});
  return paint(Tone::Bad, "Broken: " + claim) +
         fmt::format("\n  In this execution {}:\n", printable(stated.breach->caption)) + traceText(trace);
}

}  // namespace

Exit runDisciplines(const Options& options) {
  std::vector<StatedDiscipline> stated;
  for (const std::string& text : options.expectedDisciplines) stated.push_back(parseStated(text));
  Program program = readProgram(options.paths.front(), options);
  Monitor monitor(watching(options.timeout));
  const SearchOptions search = options.searchFor(program, monitor);
  const Survey survey = surveyDisciplines(program, search, stated);
  const Report report = reportOf(program, search.model, survey.result);

  Json json = jsonHead(program);
  json.update({{"model", report.model},
               {"executions", report.executions()},
               {"variables", Json::array()},
               {"expectations", Json::array()},
               {"errors", jsonOf(report.errors)}});
  addCompleteness(json, report.incomplete);
  std::string text = headText(report, terminalPalette()) + '\n' + variablesText(survey, json);
  Exit exit = exitFor(report.status());
  for (const StatedDiscipline& each : survey.stated) {
    if (!each.seen && report.complete()) {
      throw CommandError(fmt::format("--expect names '{}', which is not a plain shared variable{}",
                                     each.variable, suggestion(each.variable, namesIn(survey.variables))));
    }
    text += '\n' + statedText(program, each, report.complete(), json);
    if (each.breach) exit = Exit::Found;
  }
  writeOut(options.json() ? lineOf(json) : text);
  return exit;
}

}  // namespace fencepost
