// The diagnoses of a report's errors, and the bugs that they add up to.
#pragma once

#include "analysis/causes/diagnosis.hpp"
#include "analysis/causes/grouping.hpp"
#include "report/report.hpp"

namespace fencepost {

std::vector<ErrorGroup> groupsOf(const std::vector<ErrorRow>& errors);

void addDiagnoses(const Program& program, const Diagnoses& diagnoses, Report& report);

/// The executions to draw: one for each bug of a source, sliced unless it `drawsAll`, or else one for each
/// error. It diagnoses the errors of `report`.
std::vector<AnnotatedExecution> errorExecutions(const Program& program, const SearchOptions& search,
                                                const Result& result, Report& report, bool drawsAll);

/// `file:line` of each of its events, sorted.
std::string linesOf(const ErrorRow& error);

}  // namespace fencepost
