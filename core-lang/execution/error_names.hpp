// Errors in words.
#pragma once

#include <string_view>

#include "core-lang/ir/error_kind.hpp"

namespace fencepost {

/// The name in JSON and in expectations.
constexpr std::string_view nameOf(ErrorCategory kind) {
  switch (kind) {
    case ErrorCategory::DataRace: return "data-race";
    case ErrorCategory::Assertion: return "assertion";
    case ErrorCategory::Deadlock: return "deadlock";
    case ErrorCategory::Hang: return "hang";
    case ErrorCategory::Memory: return "memory";
    case ErrorCategory::Undefined: break;
  }
  return "undefined";
}

constexpr std::string_view describe(ErrorKind errorKind) {
  switch (errorKind) {
    case ErrorKind::DataRace: return "data race";
    case ErrorKind::Assertion: return "failed assertion";
    case ErrorKind::Abort: return "abnormal termination";
    case ErrorKind::StillJoinable:
      return "a joinable thread is destroyed, which terminates the program; join or detach it first";
    case ErrorKind::ExitStatus: return "exit with a status other than 0";
    case ErrorKind::UncaughtException: return "uncaught exception";
    case ErrorKind::Deadlock: return "deadlock";
    case ErrorKind::Hang: return "hang in a loop that nothing will end";
    case ErrorKind::NullAccess: return "access through a null pointer";
    case ErrorKind::InvalidAccess: return "access through an invalid pointer";
    case ErrorKind::OutOfBounds: return "out-of-bounds access";
    case ErrorKind::UseAfterFree: return "use after free";
    case ErrorKind::UseAfterScope: return "use after the end of scope";
    case ErrorKind::UseAfterDestruction: return "use after the destructor";
    case ErrorKind::UnorderedAllocation: return "access that is not ordered after the allocation";
    case ErrorKind::DoubleFree: return "double free";
    case ErrorKind::InvalidFree: return "free of a pointer that no allocation returned";
    case ErrorKind::MismatchedFree: return "free or delete that does not match the allocation";
    case ErrorKind::UninitialisedRead: return "uninitialised read";
    case ErrorKind::WriteToConstant: return "write to a constant";
    case ErrorKind::InvalidCall: return "call through an invalid function pointer";
    case ErrorKind::DivisionByZero: return "division by zero";
    case ErrorKind::DivisionOverflow: return "overflow in a division";
    case ErrorKind::InvalidShift: return "shift by a negative or too large count";
    case ErrorKind::UnlockNotHeld: return "unlock of a mutex that the thread does not hold";
    case ErrorKind::InvalidJoin: return "join of something that is not a joinable thread";
    case ErrorKind::JoinedTwice: return "join or detach of a thread that is already joined or detached";
    case ErrorKind::Misuse: return "use of a destroyed or uninitialised synchronisation object";
    case ErrorKind::InitialisedTwice: return "second initialisation of a synchronisation object";
    case ErrorKind::DestroyedInUse:
      return "destruction of a mutex that is locked, or of an object that a thread waits on";
    case ErrorKind::EndsHolding: return "end of a thread that still holds a mutex";
    case ErrorKind::LockedAgain: return "attempt to lock a mutex that the thread already holds";
    case ErrorKind::TwoMutexes:
      return "wait on a condition variable while another thread waits on it with another mutex";
    case ErrorKind::CounterRange: return "count of a semaphore, latch or barrier out of range";
    case ErrorKind::InvalidOrder: return "memory order that is invalid for this operation";
    case ErrorKind::InvalidAlignment: return "allocation with an alignment that is no power of two";
    case ErrorKind::Misaligned: return "access through a misaligned pointer";
    case ErrorKind::OverlappingCopy: return "copy between ranges that overlap";
    case ErrorKind::InvalidConversion:
      return "conversion of a floating-point value that the integer type cannot hold";
    case ErrorKind::InvalidArgument: return "argument or array length outside its valid range";
    case ErrorKind::InvalidFormat: return "format that does not match its arguments";
    case ErrorKind::Precondition:
      return "call that breaks a precondition of the standard library, such as an index out of range or an "
             "empty container";
    case ErrorKind::Unsequenced: return "conflict between unsequenced accesses";
    case ErrorKind::ModelRule: return "behaviour that the model leaves undefined";
    case ErrorKind::Unreachable: break;
  }
  return "execution of code that must not be reached";
}

}  // namespace fencepost
