// The errors that are one bug: those at the same lines, those that one change heals, and what a race leads
// to.
#pragma once

#include "analysis/causes/diagnosis.hpp"
#include "cli/reports/report.hpp"

namespace fencepost {

struct ErrorGroup {
  /// Places in `Report::errors`. The first is the one to show.
  std::vector<std::size_t> members;
  /// Of all members.
  std::vector<std::string> changes;
  /// With them, a whole search finds no error.
  bool isRepaired = false;
  /// One sentence, or nothing.
  std::string cause;
};

std::vector<ErrorGroup> groupsOf(const std::vector<ErrorRow>& errors);

/// Adds a diagnosis to each error of a source. Gives the execution of each, in their order.
std::vector<AnnotatedExecution> diagnoseErrors(const Program& program, const SearchOptions& search,
                                               const Result& result, Report& report);

/// The executions to draw: one for each bug of a source, sliced unless it `drawsAll`, or else one for each
/// error. It diagnoses the errors of `report`.
std::vector<AnnotatedExecution> errorExecutions(const Program& program, const SearchOptions& search,
                                                const Result& result, Report& report, bool drawsAll);

/// `file:line` of each of its events, sorted.
std::string linesOf(const ErrorRow& error);

}  // namespace fencepost
