#pragma once

#include "analysis/check.hpp"
#include "report/report.hpp"

namespace fencepost {

/// With its diagnoses, outputs and the caveats of its rechecks. `shard` is the part that was searched, if the
/// user named one.
Report reportOf(const Program& program, const CheckResult& verdict, const std::optional<Shard>& shard);

}  // namespace fencepost
