// What a verdict rests on, in words.
#pragma once

#include "analysis/cxx20_recheck.hpp"
#include "report/report.hpp"

namespace fencepost {

/// One row for each kind that the program's text shows, or that the search met.
std::vector<CaveatRow> caveatRowsOf(const Program& program, const Result& result);

CaveatRow caveatRowOf(const Program& program, const Cxx20Recheck& recheck);

/// Does the row say that the program fails under another model? That is news only if it passes under this
/// one.
bool isFromRecheck(const CaveatRow& row);

}  // namespace fencepost
