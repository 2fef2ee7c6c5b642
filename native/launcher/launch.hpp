// One run of a user's program, with the library of `native/` in place of ThreadSanitizer's.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>

#include "native/run_record.hpp"

namespace fencepost {

/// The user's Ctrl-C. Any thread may call these.
struct Interrupt {
  std::function<bool()> isPending;
  std::function<void()> dismiss;  ///< For one that was meant for the program alone.
};

struct Launch {
  /// What the program's output and input are connected to.
  enum class Streams : std::uint8_t {
    Captured,
    Inherited,
    OutputToErrors,  ///< Standard output is kept free for a report.
  };

  std::filesystem::path program;
  std::vector<std::string> command;
  std::filesystem::path libraryFolder;
  std::string model;
  double timeout = 0;
  Streams streams = Streams::Captured;
  Interrupt interrupt;
  /// For a program that loads instrumented code, but is not linked with the library.
  bool preloads = false;
};

struct RunOutcome {
  enum class End : std::uint8_t { Exited, Signalled, TimedOut, Interrupted };

  End end = End::Exited;
  int code = 0;  ///< The status, or the signal.
  std::vector<RunRecord> records;
  std::string output;  ///< Its last lines, if it was captured.

  const RunRecord* last(RunRecord::Kind kind) const;
};

/// Throws `CommandError` if this build has no library.
std::filesystem::path nativeLibraryFolder();

/// `scratch` is an empty folder for this run alone.
RunOutcome runOnce(const Launch& launch, std::uint64_t seed, const std::filesystem::path& scratch);

}  // namespace fencepost
