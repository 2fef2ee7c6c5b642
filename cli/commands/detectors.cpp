#include <fmt/format.h>

#include "analysis/detectors/scorecard.hpp"
#include "cli/commands/commands.hpp"
#include "cli/inputs.hpp"
#include "report/json.hpp"
#include "report/text.hpp"

namespace fencepost {

Exit runDetectors(const Options& options) {
  Program program = readProgram(options.paths.front(), options);
  Monitor monitor(watching(options.timeout));
  SearchOptions search = options.searchFor(program, monitor);
  // rc11 has other release sequences than the machine, which would put tsan11 in the wrong.
  if (!options.model && program.language == Language::Source) search.model = Model::Restricted;
  const Scorecard card = scoreDetectors(program, search);
  Report report = reportOf(program, search.model, card.exact);
  const std::string head = headText(report, terminalPalette());
  std::vector<IncompleteRow> incomplete = incompleteRowsOf(&program, card.incomplete);

  Json json = jsonHead(program);
  json.update({{"model", report.model},
               {"traces", card.traces},
               {"races", card.racy},
               {"detectors", Json::array()},
               {"errors", jsonOf(report.errors)}});
  addCompleteness(json, incomplete);
  const auto list = [](const Variables& variables) {
    return variables.empty() ? "-" : printable(fmt::format("{}", fmt::join(variables, ", ")), 60);
  };
  std::vector<std::vector<std::string>> rows{{"detector", "finds", "misses", "falsely reports"}};
  for (const Score& score : card.scores) {
    json["detectors"].push_back({{"name", score.detector},
                                 {"finds", score.found},
                                 {"misses", score.missed},
                                 {"false_alarms", score.falseAlarms}});
    rows.push_back(
        {std::string(score.detector), list(score.found), list(score.missed), list(score.falseAlarms)});
  }
  const Exit exit = worseOf(exitFor(report.status()), incomplete.empty() ? Exit::Ok : Exit::Incomplete);
  std::erase_if(incomplete,
                [&](const IncompleteRow& row) { return std::ranges::count(report.incomplete, row) != 0; });
  writeOut(options.json() ? lineOf(json)
                          : fmt::format("{}\nRaces by variable, on any of {} of the machine:\n{}{}", head,
                                        counted(card.traces, "trace"), tableText(rows, 0),
                                        gapsText(incomplete, terminalPalette())));
  return exit;
}

}  // namespace fencepost
