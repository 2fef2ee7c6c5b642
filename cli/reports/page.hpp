#pragma once

#include "cli/options.hpp"
#include "cli/reports/report.hpp"
#include "viz/page.hpp"

namespace fencepost {

/// What the HTML report shows. `result` is that of `search`; the other four models are searched here.
Page pageOf(const Program& program, const Options& options, const SearchOptions& search, const Result& result,
            const Report& report, const std::vector<AnnotatedExecution>& errors);

}  // namespace fencepost
