// Why an outcome is impossible, in words.
#pragma once

#include "explorer/annotated_executions.hpp"
#include "report/report.hpp"

namespace fencepost {

/// One sentence on what the candidates show. `reachable` says whether the model allows the outcome anyway.
std::string summaryOf(const Program& program, const std::string& model, const Forbidden& forbidden,
                      bool reachable);

Explanation explain(const Program& program, const SearchOptions& options, const Result& result);

}  // namespace fencepost
