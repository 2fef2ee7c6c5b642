// SARIF 2.1.0: one run for all files, with one result for each bug.
#pragma once

#include "report/report.hpp"

namespace fencepost {

/// An incomplete search, an unmet expectation and a refused file are results too, so none reads as a pass.
std::string sarifOf(const std::vector<Report>& reports, const std::vector<Diagnostic>& refusals,
                    bool wasInterrupted);

struct SarifFinding {
  std::string rule;
  std::string message;
  std::vector<EventRow> events;  ///< The first is its location.
  std::vector<EventRow> trace;
};

/// A finding without events is placed at `program`.
std::string sarifOf(const std::string& program, const std::vector<SarifFinding>& findings,
                    bool wasInterrupted);

}  // namespace fencepost
