// What a thread asks of the memory model next, and what it is told in return.
#pragma once

#include <cstdint>

#include "core-lang/ir/address.hpp"
#include "core-lang/ir/allocation_kind.hpp"
#include "core-lang/ir/error_kind.hpp"
#include "core-lang/ir/indeterminate.hpp"
#include "core-lang/ir/order.hpp"

namespace fencepost {

enum class ActionKind : std::uint8_t {
  Read,
  Update,
  CompareExchange,
  Lock,  ///< A compare-exchange from 0 to 1 that waits in place of failing.
  Write,
  Fence,
  Fork,
  Join,
  Detach,
  Allocate,
  Free,
  Choose,
  Notify,
  Decide,  ///< The thread cannot go on until the symbol in `value` is known or guessed.
  // The thread stops for good.
  End,
  Spin,
  Cut,
  Fail,
  Discard,  ///< An assumption is false.
  Unsupported,
};

/// What the end of a thread means for the others.
enum class Ending : std::uint8_t {
  Thread,   ///< They must all end too.
  Process,  ///< None need end.
  /// It is the end of a `main` that has joined no thread, as in a test harness. A pthread that is neither
  /// joined nor detached must end.
  Harness,
};

/// The parts of an action that are never symbolic.
struct Step {
  ActionKind kind = ActionKind::End;
  Order order = Order::Plain;
  Order failureOrder = Order::Plain;
  std::uint8_t width = 0;
  bool weak = false;
  LoadUse loads = LoadUse::FirstPart;
  AllocationKind allocationKind = AllocationKind::Stack;
  ErrorKind errorKind = ErrorKind::Assertion;
  Limit limit = Limit::Unroll;
  Ending ending = Ending::Thread;
  IndeterminateBits uninitialised;  ///< Of what it writes.
  InstructionId instruction;
  /// The instruction whose place is reported: this one, or in library code the user's call or fork.
  InstructionId origin;
  Address address;
  Address fresh;      ///< Where an allocation would be, if it reused no block.
  ThreadName thread;  ///< Forked, joined or detached.
  FunctionId function;
  /// Allocate: bytes. Free: the bytes claimed, or 0. Choose: alternatives. Spin: events in the iteration.
  /// End: threads forked, and `leavesUnjoined` if one of them may be neither joined nor detached.
  std::uint32_t count = 0;
  static constexpr std::uint32_t leavesUnjoined = 1U << 31;

  bool reads() const { return kind <= ActionKind::Lock; }
  bool accesses() const { return kind <= ActionKind::Write; }
  bool stops() const { return kind >= ActionKind::End; }
};

template <class Word>
struct BasicAction : Step {
  Word value{};     ///< Written, or the operand of an update, or passed to or from a thread.
  Word expected{};  ///< Or the second argument of a new thread.
  Word pointer{};   ///< What `address` was computed as.
};

template <class Word>
struct BasicReply {
  Word value{};  ///< Read, chosen, or returned by the joined thread.
  bool succeeded = true;
  IndeterminateBits uninitialised;  ///< What a read that copies has found.
  std::uint32_t children = 0;       ///< The `count` of the joined thread's end.
};

using Action = BasicAction<Value>;
using Reply = BasicReply<Value>;

}  // namespace fencepost
