#include "report/stops.hpp"

#include <fmt/format.h>

#include "base/counts.hpp"

namespace fencepost {
namespace {

/// The macros that look like sizes, each one step smaller.
std::vector<std::string> smallerSizes(const std::vector<std::string>& flags) {
  constexpr std::size_t mostDigits = 9;
  std::vector<std::string> smaller;
  for (const std::string& flag : flags) {
    const std::size_t digits = flag.find('=') + 1;
    if (!flag.starts_with("-D") || digits == 0 || digits == flag.size() ||
        flag.size() - digits > mostDigits ||
        flag.find_first_not_of("0123456789", digits) != std::string::npos)
      continue;
    const unsigned long size = std::stoul(flag.substr(digits));
    if (size > 1)
      smaller.push_back(fmt::format("{}{}", flag.substr(0, digits),
                                    size > 1000 ? 100
                                    : size > 8  ? size / 2
                                                : size - 1));
  }
  return smaller;
}

}  // namespace

void mentionKeepGoing(Report& report) {
  for (IncompleteRow& row : report.incomplete) {
    if (row.reason == "first-error")
      row.message = "the search stopped soon after an error; --keep-going searches to the end";
  }
}

void explainStop(const Coverage& coverage, const std::vector<std::string>& compilerFlags, Report& report) {
  const auto ranOut = [](const IncompleteRow& row) {
    return row.reason == "timeout" || row.reason == "interrupt" || row.reason == "events";
  };
  if (coverage.randomRuns == 0 || std::ranges::none_of(report.incomplete, ranOut)) return;
  std::string covered = counted(coverage.randomRuns, "random run");
  if (coverage.deviations) {
    covered = fmt::format("every execution with {}, and {}",
                          *coverage.deviations == 0
                              ? "no preemption or stale read"
                              : "up to " + counted(*coverage.deviations, "preemption") + " or stale reads",
                          covered);
  }
  const std::vector<std::string> sizes = smallerSizes(compilerFlags);
  report.coverage = fmt::format(
      "It covered {}.\nTry {}; or 'fencepost sample' for more random runs at this size.", covered,
      sizes.empty() ? "fewer threads or rounds"
                    : printable(fmt::format("a smaller size, such as {}", fmt::join(sizes, " or "))));
}

}  // namespace fencepost
