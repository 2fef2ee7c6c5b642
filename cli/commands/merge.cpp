#include "report/merge.hpp"

#include "cli/commands/commands.hpp"
#include "cli/report_stream.hpp"
#include "report/json_report.hpp"

namespace fencepost {

Exit runMerge(const Options& options) {
  std::vector<Report> shards;
  for (const std::string& path : options.paths) {
    const SourceFile file = SourceFile::read(path, limits::resultBytes);
    std::ranges::move(readShardReports(file.path(), file.text()), std::back_inserter(shards));
  }
  ReportStream stream(options.format.value_or(Format::JsonLines), options.output);
  BatchCounts batch;
  for (const Report& report : mergeShards(std::move(shards))) {
    ++batch.files;
    batch.exit = worseOf(batch.exit, stream.add(report));
  }
  stream.finish(batch);
  return batch.exit;
}

}  // namespace fencepost
