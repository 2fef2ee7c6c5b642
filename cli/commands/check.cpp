#include "analysis/check.hpp"

#include <filesystem>

#include <fmt/format.h>

#include "cli/commands/commands.hpp"
#include "cli/report_stream.hpp"
#include "frontend/load.hpp"
#include "report/expectation.hpp"
#include "report/explain.hpp"
#include "report/stops.hpp"
#include "report/verdict_report.hpp"

namespace fencepost {
namespace {

/// The suffix does not choose the format, as it does for `render`.
void warnOfSuffix(const Options& options) {
  const std::string suffix = std::filesystem::path(options.output).extension().string();
  if (!options.format && (suffix == ".json" || suffix == ".sarif"))
    writeError(fmt::format("warning: {} will hold plain text; add --format {}\n", printable(options.output),
                           suffix.substr(1)));
  if (suffix == ".html" || suffix == ".svg" || suffix == ".png" || suffix == ".pdf" || suffix == ".dot")
    writeError(fmt::format(
        "warning: {0} will hold a report and no picture; draw with 'fencepost render FILE -o {0}'\n",
        printable(options.output)));
}

Report checkAndReport(Program& program, const Options& options) {
  const auto start = std::chrono::steady_clock::now();
  Monitor monitor(watching(options.timeout));
  SearchOptions search = options.reducedSearchFor(program, monitor);
  search.shard = options.shard.value_or(Shard{});
  search.stopAtFirstError = options.firstError;
  const std::optional<std::string> expectation =
      options.ignoreExpectations || options.consumes || options.leavesUnsequenced
          ? std::nullopt
          : expectationOf(program.file(), search.modelName());
  const bool isForPeople = options.format.value_or(Format::Text) == Format::Text && !expectation;
  if (isForPeople && program.condition.observables.empty() && !program.condition.stated)
    observeEverything(program);
  const CheckResult verdict =
      check(program, {.search = search,
                      .counts = options.counts || (expectation && statesCount(*expectation)),
                      .wantsOneBug = isForPeople && !options.keepsGoing && !options.shard,
                      .hasDefaultModel = !options.model,
                      .wantsDetails = options.format != Format::Herd});
  Report report = reportOf(program, verdict, options.shard);
  report.expectation = expectation;
  if (!options.firstError) mentionKeepGoing(report);
  if (verdict.result.findings.empty()) explainStop(verdict.result.coverage, options.compilerFlags, report);
  if (options.explain) report.explanation = explain(program, verdict.search, verdict.result);
  report.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return report;
}

}  // namespace

Exit runCheck(const Options& options) {
  options.requireEngineFitsModel();
  if (options.shard && (options.engine == Engine::Operational || options.explain)) {
    throw CommandError("--shard works with neither --engine operational nor --explain");
  }
  std::string output = options.output;
  if (const std::size_t slot = output.find("%s"); slot != std::string::npos && options.shard)
    output.replace(slot, 2, std::to_string(options.shard->index + 1));
  warnOfSuffix(options);
  ReportStream stream(options.format.value_or(Format::Text), output);
  const BatchCounts batch = forEachProgram(options, [&](Program& program) {
    protectInput(program, output);
    return stream.add(checkAndReport(program, options));
  });
  stream.finish(batch);
  return batch.exit;
}

}  // namespace fencepost
