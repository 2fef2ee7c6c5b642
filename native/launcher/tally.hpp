// What all the runs have found, with each distinct error once.
#pragma once

#include <set>

#include "native/launcher/launch.hpp"
#include "native/launcher/suppressions.hpp"

namespace fencepost {

/// Something that a thread did.
struct NativeEvent {
  Observation::Role role = Observation::Role::Event;
  std::uint32_t thread = 0;
  std::string threadName;
  std::string text;
  std::string object;
  std::vector<NativeFrame> stack;

  /// The innermost frame of the user's own code, or else the innermost. None if there is no stack.
  const NativeFrame* place() const;
};

struct NativeError {
  std::string kind;
  std::string message;
  std::vector<NativeEvent> events;
  std::uint64_t runs = 0;
  // Of the run that the events come from:
  std::uint64_t seed = 0;
  std::string strategy;
  bool dependsOnTiming = false;
  std::string output;
};

struct RunFindings {
  std::uint64_t runs = 0;
  std::uint64_t failedRuns = 0;
  std::vector<NativeError> errors;
  /// The runs in which each suppression matched.
  std::map<std::string, std::uint64_t> suppressed;
  std::optional<std::string> warning;
};

class RunTally {
 public:
  void add(std::uint64_t seed, const RunOutcome& outcome);
  std::uint64_t runs() const { return runs_; }
  /// Names the addresses, and leaves out the errors that are suppressed.
  RunFindings findings(Suppressions suppressions) const;

 private:
  /// An error with one set of stacks.
  struct Sighting {
    RunRecord record;
    std::string kind;
    std::string message;  ///< For an error that the records do not describe.
    NativeError run;
    std::set<std::uint64_t> seeds;
  };

  void note(std::uint64_t seed, const RunOutcome& outcome, RunRecord record, std::string kind,
            std::string message = {});

  std::uint64_t runs_ = 0;
  std::map<std::string, Sighting> sightings_;
  std::set<std::string> ownSuppressions_;
  std::set<std::string> ownOptions_;
};

}  // namespace fencepost
