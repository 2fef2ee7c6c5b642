#include <filesystem>

#include <fmt/format.h>

#include "analysis/outputs.hpp"
#include "base/hash.hpp"
#include "cli/commands/commands.hpp"
#include "cli/reports/caveats.hpp"
#include "cli/reports/expectation.hpp"
#include "cli/reports/explain.hpp"
#include "cli/reports/groups.hpp"
#include "cli/reports/stops.hpp"
#include "cli/reports/stream.hpp"
#include "frontend/load.hpp"

namespace fencepost {
namespace {

/// Covers all that the shape of the search tree depends on.
std::string searchFingerprint(const Program& program, const SearchOptions& options) {
  Fingerprint print;
  const auto addAll = [&](const auto& items) {
    for (const auto item : items) print.add(static_cast<std::uint64_t>(item));
    print.add(items.size());
  };
  addAll(std::string_view(FENCEPOST_VERSION));
  for (const SourceFile& file : program.files) addAll(file.text());
  for (const Instruction& in : program.code) {
    addAll(std::array<Value, 6>{static_cast<Value>(in.opcode), static_cast<Value>(in.order),
                                static_cast<Value>(in.failureOrder), in.a.constant, in.b.constant,
                                in.c.constant});
  }
  for (const Global& global : program.globals) addAll(global.initial);
  addAll(options.assumptions.boundaries);
  if (program.addressesBytes()) {
    print.add((options.unroll.reduces ? 1U : 0U) | (program.lockElisionDisabled ? 2U : 0U));
    print.add(static_cast<std::uint64_t>(options.engine));
    for (const Loop& loop : program.loops) print.add(loop.retryCounters);
  }
  for (const std::string& entry : program.acceptedRaces) addAll(entry);
  for (const ThreadName thread : program.joinedElsewhere) print.add(thread.code);
  addAll(std::array<Value, 3>{static_cast<Value>(options.model),
                              options.engine == Engine::Enumerate ? 1U : 0U, options.unroll.count});
  return fmt::format("{:016x}{:016x}", print.high, print.low);
}

OutputsRow outputsRowOf(const Program& program, const SearchOptions& search) {
  const Outputs outputs = outputsOf(program, search);
  OutputsRow row{.skipped = outputs.skipped};
  for (const auto& [text, byInterleaving] : outputs.texts) row.texts.push_back({text, byInterleaving});
  return row;
}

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

Report check(Program& program, const Options& options) {
  const auto start = std::chrono::steady_clock::now();
  Monitor monitor(watching(options.timeout));
  SearchOptions search = options.reducedSearchFor(program, monitor);
  const std::optional<std::string> expectation =
      options.ignoreExpectations || options.consumes || options.leavesUnsequenced
          ? std::nullopt
          : expectationOf(program.file(), search.modelName());
  if (expectation && statesCount(*expectation)) search.unroll.reduces = false;
  const bool isText = options.format.value_or(Format::Text) == Format::Text;
  if (isText && !expectation && program.condition.observables.empty() && !program.condition.stated)
    observeEverything(program);
  SearchOptions part = search;
  part.shard = options.shard.value_or(Shard{});
  part.stopAtFirstError = options.firstError;
  part.stopsSoon = program.usesLibraries() && isText && !options.keepsGoing && !options.counts &&
                   !options.shard && !expectation;
  const Result result = fencepost::search(program, part);
  Report report = reportOf(program, search, result);
  report.expectation = expectation;
  if (!options.firstError) mentionKeepGoing(report);
  if (result.findings.empty()) explainStop(result.coverage, options.compilerFlags, report);
  if (program.usesLibraries() && options.format != Format::Herd)
    diagnoseErrors(program, search, result, report);
  const bool passes =
      result.findings.empty() && result.incomplete.size() == result.incomplete.count({Limit::Shard, {}});
  if (passes && !options.model && search.model == Model::Rc11) {
    for (const Cxx20Recheck& recheck : recheckUnderCxx20(program, search, result))
      report.caveats.push_back(caveatRowOf(program, recheck));
    report.sort();
  }
  if (program.withOutput && options.format != Format::Herd)
    report.outputs = passes ? outputsRowOf(program, search) : OutputsRow::withoutVerdict();
  if (options.explain) report.explanation = explain(program, search, result);
  if (options.shard) report.shard = {*options.shard, searchFingerprint(program, search)};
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
    return stream.add(check(program, options));
  });
  stream.finish(batch);
  return batch.exit;
}

}  // namespace fencepost
