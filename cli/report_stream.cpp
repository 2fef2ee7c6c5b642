#include "cli/report_stream.hpp"

#include <fmt/format.h>

#include "report/expectation.hpp"
#include "report/json_report.hpp"
#include "report/sarif.hpp"
#include "report/text.hpp"

namespace fencepost {

void ReportStream::write(const std::string& text) {
  if (path_.empty()) return writeOut(text);
  held_ += text;
}

Exit ReportStream::add(const Report& report) {
  // The program's own were printed when it was read.
  const std::vector<std::string> warnings = report.allWarnings();
  for (const std::string& warning : std::span(warnings).subspan(report.warnings.size()))
    writeError(fmt::format("warning: {}\n", printable(warning)));
  switch (format_) {
    case Format::Text: write((files_.empty() ? "" : "\n") + textOf(report, paint_)); break;
    case Format::JsonLines: write(jsonLineOf(report)); break;
    case Format::Sarif: reports_.push_back(report); break;
    case Format::Herd:
      write(herdLogOf(report));
      // The log has no place for these.
      for (const IncompleteRow& row : report.incomplete)
        writeError(fmt::format("{}: incomplete: {}\n", printable(report.file), printable(row.message)));
      for (const CaveatRow& caveat : report.caveats)
        writeError(fmt::format("{}: caveat: {}\n", printable(report.file), printable(caveat.message)));
      if (const std::optional<Assessment> assessment = assess(report);
          assessment && assessment->status == Status::Failed) {
        writeError(fmt::format("{}: {}\n", printable(report.file), printable(assessment->message)));
      }
  }
  const Exit exit = exitFor(statusOf(report));
  files_[exit].push_back(report.file);
  return exit;
}

void ReportStream::finish(const BatchCounts& batch) {
  if (format_ == Format::Text && batch.files > 1) {
    std::string text = "\n";
    for (const std::string& file : files_[Exit::Found])
      text += fmt::format("{} {}\n", paint_(Tone::Bad, "failed:"), printable(file));
    for (const std::string& file : files_[Exit::Incomplete])
      text += fmt::format("{} {}\n", paint_(Tone::Open, "incomplete:"), printable(file));
    const std::string summary = fmt::format(
        "{}: {} ok, {} failed, {} incomplete{}", counted(batch.files, "file"), files_[Exit::Ok].size(),
        files_[Exit::Found].size(), files_[Exit::Incomplete].size(), batch.leftovers());
    write(text + paint_(batch.exit == Exit::Ok ? Tone::Good : Tone::Strong, summary) + '\n');
  }
  if (format_ == Format::Sarif) write(sarifOf(reports_, batch.refusals, wasInterrupted()));
  if (!path_.empty() && !held_.empty()) writeFile(path_, held_);
}

}  // namespace fencepost
