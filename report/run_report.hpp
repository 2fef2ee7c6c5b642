// The answer of `run` as plain data, and its formats.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "report/palette.hpp"

namespace fencepost {

struct RunFrameRow {
  std::string function;
  std::string file;  ///< The binary, if there is no line.
  std::uint32_t line = 0;
  std::uint32_t column = 0;
  std::string where;     ///< `file:line`, or `binary+0x1f`.
  bool isUsers = false;  ///< Neither the compiler's nor the standard library's.
};

struct RunEventRow {
  /// A part of the error itself; where its memory or thread came from; or what led up to it.
  enum class Role : std::uint8_t { Event, Allocation, Creation, StaleRead, Spurious };

  Role role = Role::Event;
  std::uint32_t thread = 0;
  std::string threadName;
  std::string text;
  std::string object;
  std::vector<RunFrameRow> stack;  ///< Innermost first.
  std::size_t placeIndex = 0;

  /// The frame at which the event is shown. None if there is no stack.
  const RunFrameRow* place() const { return stack.empty() ? nullptr : &stack[placeIndex]; }
};

struct RunErrorRow {
  std::string kind;
  std::string message;
  std::vector<RunEventRow> events;
  std::uint64_t runs = 0;
  // Of the run that the events come from:
  std::uint64_t seed = 0;
  std::string strategy;
  bool dependsOnTiming = false;
  std::string output;
};

struct RunReport {
  std::vector<std::string> command;
  std::string model;
  std::uint64_t firstSeed = 0;
  std::uint64_t runs = 0;
  std::uint64_t failedRuns = 0;
  bool wasInterrupted = false;  ///< Before the last run.
  std::vector<RunErrorRow> errors;
  /// The runs in which each suppression matched.
  std::map<std::string, std::uint64_t> suppressed;
};

std::string textOf(const RunReport& report, const Palette& paint);
std::string jsonLineOf(const RunReport& report);
/// An interrupt marks the invocation as unsuccessful, even if the last run had found an error by then.
std::string sarifOf(const RunReport& report, bool wasInterrupted);

}  // namespace fencepost
