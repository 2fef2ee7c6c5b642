#include "explorer/machine/sample.hpp"

#include <fmt/format.h>

#include "cli/commands/commands.hpp"
#include "cli/inputs.hpp"
#include "explorer/annotated_executions.hpp"
#include "report/json.hpp"
#include "report/text.hpp"

namespace fencepost {

Exit runSample(const Options& options) {
  Program program = readProgram(options.paths.front(), options);
  Monitor monitor(watching(options.timeout, "runs"));
  SampleOptions settings{
      .runs = options.runs.value_or(10'000), .seed = options.seed, .jobs = options.jobs, .monitor = &monitor};
  if (options.unroll) settings.unroll = *options.unroll;
  const Sample found = sample(program, settings);

  const Palette paint = terminalPalette();
  const Condition& condition = program.condition;
  const std::vector<std::string> names = reportOf(program, Model::Restricted, {}).names;
  const auto rateOf = [&](const Frequency& frequency) {
    return static_cast<double>(frequency.runs) / static_cast<double>(found.runs);
  };
  const auto withRate = [&](Json json, const Frequency& frequency) {
    json.update({{"runs", frequency.runs}, {"rate", rateOf(frequency)}, {"seed", frequency.firstSeed}});
    return json;
  };
  Json json = jsonHead(program);
  json.update({{"model", "restricted"},
               {"runs", found.runs},
               {"finished", found.finished},
               {"seed", options.seed},
               {"states", Json::array()},
               {"errors", Json::array()}});
  const std::vector<IncompleteRow> incomplete = incompleteRowsOf(&program, found.incomplete);
  addCompleteness(json, incomplete);

  std::vector<std::vector<std::string>> table{names};
  table.front().insert(table.front().end(), {"runs", "rate", "seed"});
  bool broken = false;
  for (const auto& [state, frequency] : found.outcomes) {
    const std::vector<ShownValue> values = shownValues(program, state);
    json["states"].push_back(
        withRate({{"values", valuesJson(names, values)}, {"satisfies", condition.proposition.holds(state)}},
                 frequency));
    std::vector<std::string>& row = table.emplace_back();
    for (const ShownValue& value : values) row.push_back(textOf(value));
    row.insert(row.end(), {grouped(frequency.runs), fmt::format("{:.2f}%", 100 * rateOf(frequency)),
                           std::to_string(frequency.firstSeed)});
    if (!condition.seeks(state)) continue;
    broken = condition.quantifier != Quantifier::Exists;
    row.emplace_back(broken ? "counterexample" : "witness");
  }
  std::string details = names.empty() ? "" : '\n' + tableText(table, names.size() + 3);
  for (const auto& [key, fault] : found.faults) {
    const ErrorRow error = errorRowOf(program, annotate(program, fault.finding));
    json["errors"].push_back(withRate(jsonOf(error), fault.frequency));
    details += fmt::format("\n{}  In {} ({:.2f}%). Replay: --runs 1 --seed {}\n", errorText(error, paint),
                           counted(fault.frequency.runs, "run"), 100 * rateOf(fault.frequency),
                           fault.frequency.firstSeed);
  }

  const bool failed = broken || !found.faults.empty();
  const std::string runs = counted(found.runs, "random run");
  const std::string what =
      found.faults.empty() ? "a counterexample to the condition" : counted(found.faults.size(), "error");
  const std::string answer =
      failed
          ? paint(Tone::Bad, fmt::format("Found {} in {}.", what, runs))
          : paint(Tone::Open,
                  fmt::format("Not verified: {} met no error, which proves nothing about the others.", runs));
  writeOut(options.json() ? lineOf(json)
                          : titleText(program.name, program.file().path(), "model restricted", paint) +
                                answer + '\n' + gapsText(incomplete, paint) + details);
  return failed ? Exit::Found : Exit::Incomplete;
}

}  // namespace fencepost
