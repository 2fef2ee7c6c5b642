#include "report/verdict_report.hpp"

#include <fmt/format.h>

#include "explorer/shard_fingerprint.hpp"
#include "report/caveats.hpp"
#include "report/groups.hpp"

namespace fencepost {

Report reportOf(const Program& program, const CheckResult& verdict, const std::optional<Shard>& shard) {
  Report report = reportOf(program, verdict.search, verdict.result);
  addDiagnoses(program, verdict.diagnoses, report);
  for (const Cxx20Recheck& recheck : verdict.rechecks)
    report.caveats.push_back(caveatRowOf(program, recheck));
  for (const Position position : verdict.endlessLoops) {
    const Diagnostic place = program.diagnose(position, {});
    for (IncompleteRow& row : report.incomplete) {
      if (row.reason == "unroll" && row.file == place.path && row.line == place.line)
        row.message =
            "a loop can go round any number of times, and keeps making new values; give it a limit in the "
            "test";
    }
  }
  report.sort();
  if (verdict.outputs) {
    OutputsRow& row = report.outputs.emplace(OutputsRow{.skipped = verdict.outputs->skipped});
    for (const auto& [text, byInterleaving] : verdict.outputs->texts)
      row.texts.push_back({text, byInterleaving});
  }
  if (shard) {
    const Fingerprint print = shardFingerprint(FENCEPOST_VERSION, program, verdict.search);
    report.shard = {*shard, fmt::format("{:016x}{:016x}", print.high, print.low)};
  }
  return report;
}

}  // namespace fencepost
