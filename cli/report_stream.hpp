#pragma once

#include "cli/inputs.hpp"
#include "report/report.hpp"

namespace fencepost {

/// Writes the reports of `check` or `merge` as they come, and sums them up.
class ReportStream {
 public:
  /// With a `path`, everything goes to that file at the end.
  ReportStream(Format format, std::string path)
      : format_(format), path_(std::move(path)), paint_(path_.empty() ? terminalPalette() : Palette{}) {}

  Exit add(const Report& report);
  void finish(const BatchCounts& batch);

 private:
  void write(const std::string& text);

  Format format_;
  std::string path_;
  Palette paint_;
  std::string held_;
  std::vector<Report> reports_;  ///< For SARIF, which is one document.
  std::map<Exit, std::vector<std::string>> files_;
};

}  // namespace fencepost
