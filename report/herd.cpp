// herd7's log, as its mcompare7 and msum7 read it. There is no `Hash=` line, since they accept a missing
// hash but not a different one.
#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "core-lang/display/naming.hpp"
#include "report/text.hpp"

namespace fencepost {

namespace {

/// A pointer to `a[2]` is `a+2` for herd7.
std::string herdValue(const ShownValue& value) {
  std::string text = textOf(value);
  const std::size_t bracket = text.rfind('[');
  if (bracket == std::string::npos || !text.ends_with(']')) return text;
  text.pop_back();
  return text.replace(bracket, 1, text[bracket + 1] == '-' ? "" : "+");
}

}  // namespace

std::string herdLogOf(const Report& report) {
  constexpr std::array kinds{"Allowed", "Forbidden", "Required"};
  std::string name = printable(report.name);
  std::ranges::replace(name, ' ', '_');
  std::string text = fmt::format("Test {} {}\nStates {}\n", name,
                                 kinds.at(static_cast<std::size_t>(report.quantifier)), report.states.size());
  for (const StateRow& state : report.states) {
    for (std::size_t i = 0; i < report.names.size(); ++i) {
      text +=
          fmt::format("{}{}={};", i == 0 ? "" : " ", herdName(report.names[i]), herdValue(state.values[i]));
    }
    text += '\n';
  }
  const bool cut = std::ranges::any_of(report.incomplete,
                                       [](const IncompleteRow& row) { return row.reason != "thin-air"; });
  const bool undefined = report.isUndefined();
  const char* verdict = report.conditionHolds() ? "Ok" : "No";
  const std::uint64_t satisfying = report.satisfying();
  const std::uint64_t others = report.executions() - satisfying;
  const bool swapped = report.quantifier == Quantifier::NotExists;
  text += fmt::format("{}{}\nWitnesses\nPositive: {} Negative: {}\n", cut ? "Loop " : "",
                      undefined ? "Undef" : verdict, swapped ? others : satisfying,
                      swapped ? satisfying : others);
  if (undefined) text += "Flag *undef*\n";
  for (const std::string& flag : report.flags) text += fmt::format("Flag {}\n", flag);
  // herd7 has no such errors, but a log without them would read as a pass.
  for (const ErrorCategory kind : {ErrorCategory::Assertion, ErrorCategory::Deadlock, ErrorCategory::Hang}) {
    if (report.hasError(kind)) text += fmt::format("Flag {}\n", nameOf(kind));
  }
  std::string observation(report.observation());
  observation.front() = static_cast<char>(std::toupper(observation.front()));
  return text + fmt::format("Condition {0}\nObservation {1} {2} {3} {4}\nTime {1} {5:.2f}\n\n",
                            report.condition.empty() ? "forall (true)" : printable(report.condition), name,
                            observation, satisfying, others, report.seconds);
}

}  // namespace fencepost
