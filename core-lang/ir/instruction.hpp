// The register IR that every input language compiles to.
#pragma once

#include <cstdint>
#include <vector>

#include "core-lang/ir/arithmetic.hpp"
#include "core-lang/ir/error_kind.hpp"
#include "core-lang/ir/indeterminate.hpp"
#include "core-lang/ir/loop.hpp"
#include "core-lang/ir/order.hpp"
#include "core-lang/source_file.hpp"

namespace fencepost {

/// A register of the current call, or else a constant.
struct Operand {
  Register source;
  Value constant = 0;

  static Operand of(Register source) { return {source, 0}; }
  static Operand of(Value constant) { return {Register{}, constant}; }
  bool isConstant() const { return !source; }
  bool operator==(const Operand&) const = default;
};

enum class Opcode : std::uint8_t {
  Compute,          ///< result = a `operation` b
  Select,           ///< result = a ? b : c
  Jump,             ///< to `target`
  Branch,           ///< to `target` if a, else to `otherwise`
  Check,            ///< unless a, the thread fails with `errorKind`
  Assume,           ///< unless a, the execution is of no interest
  NoteCaveat,       ///< if a, the verdict rests on the caveat b
  Halt,             ///< the thread fails with `errorKind`
  Unsupported,      ///< refuses the program with message number `detail`
  Call,             ///< result, second = a(arguments); with a `target`, unwinding stops at `otherwise`
  Return,           ///< returns a and b
  Throw,            ///< notes the place, in case nothing catches it
  Unwind,           ///< leaves calls until one has a handler
  Exit,             ///< ends the thread with the value a
  EnterLoop,        ///< starts loop number `detail`, then jumps to `target`
  RepeatLoop,       ///< ends an iteration of that loop, then jumps to `target`
  Progress,         ///< tells the reductions that this iteration of the enclosing loops is no spin
  LoadPrivate,      ///< result = the bytes at offset a of the `detail` bytes in registers from `second`
  StorePrivate,     ///< stores b there
  Self,             ///< result = this thread's handle
  Children,         ///< result = how many threads this one has forked
  Child,            ///< result = the handle of child number b of thread a
  Holds,            ///< result = whether this thread holds lock a, to which it then does the `LocksetOp` b
  Pack,             ///< result = the word that stands for the 16 bytes a, b
  Unpack,           ///< result, second = the 16 bytes that a stands for
  CountLocals,      ///< result = how many escaping locals are alive
  EndLocals,        ///< ends all but the first a of them
  ThreadLocal,      ///< result = this thread's copy of the global address a
  Load,             ///< result = *a; if it `copies`, second = a mask of the indeterminate bits
  Store,            ///< *a = b, in which c masks the indeterminate bits
  Update,           ///< result = *a; *a = result `operation` b
  CompareExchange,  ///< result = *a; second = whether it was b and is now c
  Lock,             ///< waits for mutex a
  TryLock,          ///< second = whether mutex a was free and is now held
  Unlock,
  Fence,
  Fork,  ///< result = the handle of a new thread that runs a(b, c)
  Join,  ///< result = the value of thread a; second = how many threads it forked
  Detach,
  /// Joins the pthreads that nobody else will, if a local is alive or a says that destructors follow.
  JoinUnjoined,
  Allocate,        ///< result = a new object of a bytes, alignment b and family c, from site number `detail`
  Free,            ///< ends the object a of family c, which has b bytes unless b is 0
  WakeSpuriously,  ///< result = whether this wait ends for no reason; `arguments` are the live registers
  TimedWait,       ///< result = whether this timed wait joins the waiters
  Idle,            ///< marks a moment of a timed wait: see reductions/repeated_timeouts.hpp
  Unnoticed,       ///< marks a timed wait that could as well not have joined the waiters
  Delay,           ///< result = 0 or `Assumptions::delay`: the time that passes before a clock is read
  Choose,          ///< result = any number below a
  Notify,          ///< wakes the threads that sleep on a
};

/// What a computation is watched for. See thread/steps/watches.hpp.
enum class Watch : std::uint8_t { Nothing, Overflow, Equality, Ordering, Bits };

/// Each is a form of the opcodes that its comment names.
enum class Variant : std::uint8_t {
  Usual,
  WeakExchange,      ///< A `CompareExchange` that may fail spuriously.
  NotifyOne,         ///< A `Notify` that need wake only one thread.
  PthreadFork,       ///< A `Fork` of a thread that need not be joined.
  ImplicitJoin,      ///< A `Join` that the program did not ask for.
  NoDependency,      ///< A `Compute` that copies a value, but not what it depends on.
  StrictLock,        ///< A `Lock` or `TryLock` of a mutex that must be unlocked before its thread ends.
  ProcessExit,       ///< An `Exit` of the main thread, after which the others need not end.
  SpuriousChoice,    ///< A `Choose` in which only the first alternative can be relied on.
  Destruction,       ///< A `Store` that leaves its bytes as those of a destroyed object.
  ZeroedAllocation,  ///< An `Allocate` of an object that starts as zeros.
  Volatile,          ///< A plain `Load` or `Store` of a `volatile` object. Only reports tell it apart.
  WaiterSet,    ///< An access to the set of threads that sleep on an object: see execution/waiter_sets.hpp.
  Untested,     ///< A `Delay` before a reading that the program does not test: see clock_readings.hpp.
  CountedExit,  ///< A `Branch` that is sure to leave its innermost loop in the end.
  /// A `Load` or `Store` of a cell that only this thread uses. `second` follows the cell's value, as its
  /// difference from the initial one, so that loops can treat the cell as a register.
  Mirrored,
  /// An `Update` that writes what the code after it, which only computes, leaves in register `detail`.
  Formula,
};

/// What an access or a choice does in the model of a library call.
enum class SyncRole : std::uint8_t {
  None,
  BeginsWait,  ///< The first load of an atomic wait.
  Sleeps,      ///< A later load of an atomic wait: only a `Notify` makes it read again.
  /// Wakes a blocked thread or is woken, or arrives at a barrier without asking who came last. So it commutes
  /// with the steps of other threads. Of an arrival, c is how many must come.
  Commutes,
  Clock,  ///< Reads or advances the clock, which is neither an effect nor a reason to read again.
};

/// Which of an instruction's acquire orders were written as consume.
enum class Consume : std::uint8_t { Never = 0, OnSuccess = 1, OnFailure = 2, Always = 3 };

using LabelId = Index<struct EventLabelTag>;
using FrameId = Index<struct FrameTag>;
using MemberId = Index<struct MemberTag>;

struct Instruction {
  Opcode opcode = Opcode::Compute;
  Operator operation = Operator::Convert;
  NumberType type;
  Order order = Order::Plain;
  Order failureOrder = Order::Plain;
  ErrorKind errorKind = ErrorKind::Assertion;
  Watch watch = Watch::Nothing;
  std::uint8_t alignment = 1;  ///< That the address of an access must have.
  Variant variant = Variant::Usual;
  LoadUse loads = LoadUse::FirstPart;
  SyncRole role = SyncRole::None;
  Consume consume = Consume::Never;
  // Where it comes from.
  bool modelled = false;     ///< Part of the model of a library call.
  bool internal = false;     ///< From a library, so its order is not the user's to change.
  bool transparent = false;  ///< Its `call` only wraps an atomic or a lock, whose own event says more.
  Register result;
  Register second;
  Operand a;
  Operand b;
  Operand c;
  InstructionId target;
  InstructionId otherwise;
  std::uint32_t detail = 0;
  /// What the event is called, if it stands for a whole library call. A choice has a name for each
  /// alternative, with `|` between. The first may be empty.
  LabelId label;
  /// The function of the standard library that the user's line calls, if it lies in or calls one.
  LabelId call;
  std::vector<Operand> arguments;
  Position position;
  FrameId frame;
  MemberId member;  ///< That an access of a source is written as being to.
  /// Of an access in a test: its number in the text. Of a jump or branch: see `FunctionBuilder::nesting`.
  std::uint32_t serial = 0;

  bool isAccess() const { return opcode >= Opcode::Load && opcode <= Opcode::Unlock; }
  bool reads() const { return isAccess() && opcode != Opcode::Store && opcode != Opcode::Unlock; }
  bool writes() const { return isAccess() && opcode != Opcode::Load; }
  bool consumesIf(bool writes) const {
    const bool fails = opcode == Opcode::CompareExchange && !writes;
    return consume == Consume::Always || consume == (fails ? Consume::OnFailure : Consume::OnSuccess);
  }
  bool copies() const { return loads == LoadUse::Copy; }
  bool isMirrored() const { return variant == Variant::Mirrored; }
  bool beginsWait() const { return role == SyncRole::BeginsWait; }
  bool sleeps() const { return role == SyncRole::Sleeps; }
  bool commutes() const { return role == SyncRole::Commutes; }
  bool isClockAccess() const { return role == SyncRole::Clock; }
  /// Is it the user's own code, and not that of the standard library or of a model?
  bool isUsers() const { return position.line != 0 && !call && !modelled; }
  /// Of an action of the kind `Choose`: may the alternative be one that a fair schedule never takes?
  bool isSpurious(Value alternative) const {
    return alternative != 0 && (opcode == Opcode::WakeSpuriously || variant == Variant::SpuriousChoice);
  }
  /// Of an `EnterLoop` or a `RepeatLoop`.
  LoopId loop() const { return LoopId(detail); }
  bool isMutexAccess() const { return opcode >= Opcode::Lock && opcode <= Opcode::Unlock; }
  /// See thread/steps/lanes.hpp. A lock or a wait is known by its address, so it cannot.
  bool canBeLane() const { return order != Order::Plain && !isMutexAccess() && role == SyncRole::None; }
  bool isPrivateAccess() const { return opcode == Opcode::LoadPrivate || opcode == Opcode::StorePrivate; }
  /// Control never reaches the next instruction.
  bool endsBlock() const {
    return target || opcode == Opcode::Return || opcode == Opcode::Unwind || opcode == Opcode::Exit ||
           opcode == Opcode::Halt || opcode == Opcode::Unsupported;
  }

  template <class Visit>
  void forEachUse(Visit visit) const {
    for (const Operand& operand : {a, b, c}) {
      if (operand.source) visit(operand.source);
    }
    for (const Operand& operand : arguments) {
      if (operand.source) visit(operand.source);
    }
    if (isMirrored() && opcode == Opcode::Load) visit(second);
  }

  template <class Visit>
  void forEachDefinition(Visit visit) const {
    if (result) visit(result);
    if (second && !isPrivateAccess() && !(isMirrored() && opcode == Opcode::Load)) visit(second);
  }
};

using Code = Table<InstructionId, Instruction>;

}  // namespace fencepost
