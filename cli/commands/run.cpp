#include <fmt/format.h>

#include "cli/commands/commands.hpp"
#include "native/launcher/campaign.hpp"
#include "native/launcher/executable.hpp"
#include "report/run_report.hpp"

namespace fencepost {
namespace {

RunEventRow::Role roleOf(const NativeEvent& event) {
  switch (event.role) {
    case Observation::Role::Event: break;
    case Observation::Role::Allocation: return RunEventRow::Role::Allocation;
    case Observation::Role::Creation: return RunEventRow::Role::Creation;
    case Observation::Role::StaleRead: return RunEventRow::Role::StaleRead;
    case Observation::Role::Spurious: return RunEventRow::Role::Spurious;
  }
  return RunEventRow::Role::Event;
}

RunErrorRow runErrorRowOf(const NativeError& error) {
  RunErrorRow row{.kind = error.kind,
                  .message = error.message,
                  .runs = error.runs,
                  .seed = error.seed,
                  .strategy = error.strategy,
                  .dependsOnTiming = error.dependsOnTiming,
                  .output = error.output};
  for (const NativeEvent& event : error.events) {
    RunEventRow& shown = row.events.emplace_back(
        RunEventRow{roleOf(event), event.thread, event.threadName, event.text, event.object});
    for (const NativeFrame& frame : event.stack) {
      if (&frame == event.place()) shown.placeIndex = shown.stack.size();
      shown.stack.push_back({frame.function, frame.line != 0 ? frame.file : frame.place.binary, frame.line,
                             frame.column, frame.where(), frame.isUsers()});
    }
  }
  return row;
}

Campaign::OnProgress progressOnTerminal() {
  const auto show = watching(0, "runs").onProgress;
  if (!show) return {};
  return [show](std::uint64_t runs, std::chrono::duration<double> elapsed) {
    show({.executions = runs, .elapsed = elapsed});
  };
}

}  // namespace

Exit runNatively(const Options& options) {
  std::vector<std::string> command = options.paths;
  command.insert(command.end(), options.compilerFlags.begin(), options.compilerFlags.end());
  if (command.empty()) throw CommandError("'run' needs a program, as in: fencepost run --runs 200 -- ./test");
  Suppressions suppressions;
  for (const std::string& path : options.suppressions) suppressions.add(SourceFile::read(path));
  if (const char* settings = std::getenv("TSAN_OPTIONS")) suppressions.addFromOptions(settings);

  constexpr std::uint64_t defaultRuns = 100;
  const std::uint64_t runs = options.runs.value_or(defaultRuns);
  const Format format = options.format.value_or(Format::Text);
  RunReport report{command, std::string(nameOf(options.model.value_or(Model::C20))), options.seed};
  using enum Launch::Streams;
  const Launch launch{findProgram(command),
                      command,
                      nativeLibraryFolder(),
                      report.model,
                      options.timeout,
                      runs > 1                                            ? Captured
                      : format == Format::Text || !options.output.empty() ? Inherited
                                                                          : OutputToErrors,
                      {wasInterrupted, forgetInterrupt}};
  if (std::error_code ignored; std::filesystem::equivalent(options.output, launch.program, ignored))
    throw CommandError(
        fmt::format("{} is the program; -o takes a file for the report", printable(options.output)));
  const Campaign campaign{options.seed, runs, options.jobs, progressOnTerminal()};
  const RunFindings findings = runCampaign(launch, campaign).findings(std::move(suppressions));
  if (findings.warning) writeError(fmt::format("warning: {}\n", *findings.warning));
  report.runs = findings.runs;
  report.failedRuns = findings.failedRuns;
  report.suppressed = findings.suppressed;
  std::ranges::transform(findings.errors, std::back_inserter(report.errors), runErrorRowOf);
  report.wasInterrupted = report.runs < runs;

  const std::string text = format == Format::JsonLines ? jsonLineOf(report)
                           : format == Format::Sarif
                               ? sarifOf(report, wasInterrupted())
                               : textOf(report, options.output.empty() ? terminalPalette() : Palette());
  options.output.empty() ? writeOut(text) : writeFile(options.output, text);
  return report.failedRuns > 0 ? Exit::Found : report.wasInterrupted ? Exit::Incomplete : Exit::Ok;
}

}  // namespace fencepost
