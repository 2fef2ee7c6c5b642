// Which errors are one bug: those of one kind at the same lines, those that one change of a memory order
// repairs, those of one early end of an object or one unguarded variable, and those that a race leads
// to.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace fencepost {

/// How the cause of a race begins if it says no more than that.
inline constexpr std::string_view unconnected = "nothing connects the two accesses";
/// How the `root` of an unguarded variable begins.
inline constexpr std::string_view racesOnVariable = "races on ";

/// What grouping needs to know of an error. It refers to no program, since `merge` has none.
struct ErrorSummary {
  /// See `Diagnosis`.
  struct Diagnosed {
    std::string cause;
    std::vector<std::string> changes;
    std::uint64_t wholeRepair = 0;
    std::vector<std::string> earlierRaces;  ///< The `lines` of each.
    std::size_t traceLength = 0;
    std::string root;
  };

  std::string kind;   ///< The name of its `ErrorCategory`.
  std::string lines;  ///< Equal for errors whose events are on the same source lines.
  std::optional<Diagnosed> diagnosis;
};

struct ErrorGroup {
  /// Indices of the errors. The first is the one to show.
  std::vector<std::size_t> members;
  /// Of all members.
  std::vector<std::string> changes;
  /// With them, a whole search finds no error.
  bool isRepaired = false;
  /// One sentence, or nothing.
  std::string cause;
};

/// Each error is in exactly one group. `errors` has the races first.
std::vector<ErrorGroup> groupErrors(std::span<const ErrorSummary> errors);

}  // namespace fencepost
