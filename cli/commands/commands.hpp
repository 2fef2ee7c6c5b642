#pragma once

#include "cli/options.hpp"

namespace fencepost {

// Each may throw `CommandError`, or `InputError` for a file that it cannot do without.
Exit runCheck(const Options& options);
Exit runMerge(const Options& options);
Exit runDiff(const Options& options);
Exit runCompare(const Options& options);
Exit runServe(const Options& options);
Exit runSample(const Options& options);
Exit runNatively(const Options& options);
Exit runRender(const Options& options);
Exit runAdvise(const Options& options);
Exit runDisciplines(const Options& options);
Exit runInstrument(const Options& options);
Exit runDetectors(const Options& options);

}  // namespace fencepost
