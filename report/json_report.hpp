#pragma once

#include "report/report.hpp"

namespace fencepost {

/// One line. A shard's result also has what `merge` needs.
std::string jsonLineOf(const Report& report);

/// The line for a file that could not be checked.
std::string refusalJson(const Diagnostic& diagnostic);

/// Reads the results of shards, one on each line. Throws `InputError`.
std::vector<Report> readShardReports(const std::string& path, std::string_view text);

}  // namespace fencepost
