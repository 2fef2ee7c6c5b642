// The errors that a checked program can have.
#pragma once

#include <cstdint>

namespace fencepost {

enum class ErrorCategory : std::uint8_t { DataRace, Assertion, Deadlock, Hang, Memory, Undefined };

/// Grouped by kind, in the order of `ErrorCategory`.
enum class ErrorKind : std::uint8_t {
  DataRace,
  Assertion,
  Abort,
  StillJoinable,
  ExitStatus,
  UncaughtException,
  Deadlock,
  Hang,
  NullAccess,
  InvalidAccess,
  OutOfBounds,
  UseAfterFree,
  UseAfterScope,
  UseAfterDestruction,
  UnorderedAllocation,
  DoubleFree,
  InvalidFree,
  MismatchedFree,
  UninitialisedRead,
  WriteToConstant,
  InvalidCall,
  DivisionByZero,
  DivisionOverflow,
  InvalidShift,
  UnlockNotHeld,
  InvalidJoin,
  JoinedTwice,
  Misuse,
  InitialisedTwice,
  DestroyedInUse,
  EndsHolding,
  LockedAgain,
  TwoMutexes,
  CounterRange,
  InvalidOrder,
  InvalidAlignment,
  Misaligned,
  OverlappingCopy,
  InvalidConversion,
  InvalidArgument,
  InvalidFormat,
  Precondition,
  Unreachable,
  Unsequenced,
  ModelRule,
};

constexpr ErrorCategory categoryOf(ErrorKind errorKind) {
  if (errorKind >= ErrorKind::DivisionByZero) return ErrorCategory::Undefined;
  if (errorKind >= ErrorKind::NullAccess) return ErrorCategory::Memory;
  if (errorKind == ErrorKind::Hang) return ErrorCategory::Hang;
  if (errorKind == ErrorKind::Deadlock) return ErrorCategory::Deadlock;
  return errorKind == ErrorKind::DataRace ? ErrorCategory::DataRace : ErrorCategory::Assertion;
}

}  // namespace fencepost
