// The primitives of library-models/primitives.hpp, and the calls that the passes add.
#include <array>

#include <llvm/Analysis/ValueTracking.h>

#include "core-lang/ir/math.hpp"
#include "frontend/lowering/function_lowering.hpp"
#include "frontend/passes/copies.hpp"
#include "frontend/passes/tags.hpp"

namespace fencepost::source {
namespace {

/// Its arguments become the operands a, b and c.
struct Primitive {
  llvm::StringRef name;
  Instruction instruction;
  bool givesSecond = false;
};

const Primitive* primitiveNamed(llvm::StringRef name) {
  constexpr NumberType state{.bits = 32};
  const auto locking = [&](Opcode opcode, bool strict) {
    return Instruction{.opcode = opcode,
                       .type = state,
                       .order = Order::Acquire,
                       .failureOrder = opcode == Opcode::TryLock ? Order::Relaxed : Order::Plain,
                       .variant = strict ? Variant::StrictLock : Variant::Usual};
  };
  static const std::vector<Primitive> primitives{
      {"fork", {.opcode = Opcode::Fork}},
      {"fork_pthread", {.opcode = Opcode::Fork, .variant = Variant::PthreadFork}},
      {"join", {.opcode = Opcode::Join}},
      {"await_end", {.opcode = Opcode::Join, .variant = Variant::ImplicitJoin}, true},
      {"join_unjoined", {.opcode = Opcode::JoinUnjoined}},
      {"detach", {.opcode = Opcode::Detach}},
      {"self", {.opcode = Opcode::Self}},
      {"children", {.opcode = Opcode::Children}},
      {"child", {.opcode = Opcode::Child}},
      {"exit", {.opcode = Opcode::Exit}},
      {"exit_process", {.opcode = Opcode::Exit, .variant = Variant::ProcessExit}},
      {"throw", {.opcode = Opcode::Throw}},
      {"unwind", {.opcode = Opcode::Unwind}},
      {"lock", locking(Opcode::Lock, false)},
      {"lock_strictly", locking(Opcode::Lock, true)},
      {"trylock", locking(Opcode::TryLock, false)},
      {"trylock_strictly", locking(Opcode::TryLock, true)},
      {"unlock", {.opcode = Opcode::Unlock, .type = state, .order = Order::Release}},
      {"holds", {.opcode = Opcode::Holds}},
      {"count_down",
       {.opcode = Opcode::Update, .operation = Operator::CountDown, .type = state, .order = Order::Acquire}},
      {"count_up",
       {.opcode = Opcode::Update, .operation = Operator::CountUp, .type = state, .order = Order::Relaxed}},
      {"timed_wait", {.opcode = Opcode::TimedWait}},
      {"return_spuriously",
       {.opcode = Opcode::Choose, .variant = Variant::SpuriousChoice, .a = Operand::of(Value{2})}},
      {"idle", {.opcode = Opcode::Idle}},
      {"unnoticed", {.opcode = Opcode::Unnoticed}},
      {"arbitrary", {.variant = Variant::NoDependency}},
      {"delay", {.opcode = Opcode::Delay}},
      {"assume", {.opcode = Opcode::Assume}},
      {"notify_one", {.opcode = Opcode::Notify, .variant = Variant::NotifyOne}},
      {"notify_all", {.opcode = Opcode::Notify}},
      {"wake_spuriously", {.opcode = Opcode::WakeSpuriously}},
      {"progress", {.opcode = Opcode::Progress}},
      {"allocate", {.opcode = Opcode::Allocate}},
      {"free", {.opcode = Opcode::Free}},
      {"end_locals", {.opcode = Opcode::EndLocals}},
      {"pack", {.opcode = Opcode::Pack}},
      {"choose", {.opcode = Opcode::Choose}},
      {"check", {.opcode = Opcode::Check}},
      {"note_caveat", {.opcode = Opcode::NoteCaveat}},
      {"halt", {.opcode = Opcode::Halt}},
      {"float_character", {.operation = Operator::FloatCharacter}},
  };
  const auto found = std::ranges::find(primitives, name, &Primitive::name);
  return found == primitives.end() ? nullptr : &*found;
}

std::string textOf(const llvm::Value* literal) {
  llvm::StringRef text;
  llvm::getConstantStringInfo(literal, text);
  return text.str();
}

}  // namespace

bool FunctionLowering::lowerAnnotation(llvm::CallBase& call, llvm::StringRef name) {
  if (asPartly(&call) != nullptr) {
    alias(call, operandOf(call.getArgOperand(0)));
  } else if (asUninitialised(&call) != nullptr) {
    alias(call, Operand::of(uninitialisedMasks_.lookup(call.getArgOperand(0))));
  } else if (name == "read_string") {
    llvm::StringRef literal;
    if (llvm::getConstantStringInfo(call.getArgOperand(0), literal, false) && literal.contains('\0'))
      return true;
    builder_.modelled = true;
    emit({.opcode = Opcode::Call,
          .a = operandOf(call.getModule()->getFunction("__fencepost_length_of")),
          .arguments = {operandOf(call.getArgOperand(0)), operandOf(call.getArgOperand(1))}});
  } else if (name == "refuse") {
    refuse({textOf(call.getArgOperand(0))});
  } else if (name == "refuse_use") {
    refuse({textOf(call.getArgOperand(0)), DiagnosticKind::General});
  } else if (name == "label") {
    announced_.label = program_.labels.add(textOf(call.getArgOperand(1)));
  } else if (name == "copies") {
    announced_.loads = LoadUse::Copy;
  } else if (name == "begins_wait") {
    announced_.role = SyncRole::BeginsWait;
  } else if (name == "clock_access") {
    announced_.role = SyncRole::Clock;
  } else if (name == "in_standard_call") {
    // The simplifier has answered it wherever the model was inlined.
    alias(call, {});
  } else if (name == "is_static") {
    const auto* global =
        llvm::dyn_cast<llvm::GlobalVariable>(llvm::getUnderlyingObject(call.getArgOperand(0)));
    const bool lasts =
        global != nullptr && !global->isThreadLocal() && !global->hasAttribute(tag::hasFiniteLifetime);
    alias(call, Operand::of(Value{lasts ? 1U : 0U}));
  } else if (name == "commutes") {
    announced_.role = SyncRole::Commutes;
    announced_.c = operandOf(call.getArgOperand(1));
  } else if (name == "sleeps") {
    announced_.role = SyncRole::Sleeps;
  } else {
    return false;
  }
  return true;
}

bool FunctionLowering::lowerMath(llvm::CallBase& call, llvm::StringRef name) {
  llvm::Type* type = call.getType();
  std::optional<Operator> operation = mathOperator(name);
  if (!operation && name.consume_back("f")) operation = mathOperator(name);
  if (!operation || call.arg_empty() || !type->isFloatingPointTy()) return false;
  alias(call, compute(*operation, numberTypeOf(*type), operandOf(call.getArgOperand(0)),
                      operandOf(call.getArgOperand(call.arg_size() - 1))));
  return true;
}

bool FunctionLowering::lowerKnown(llvm::CallBase& call, llvm::StringRef name) {
  if (!name.consume_front("__VERIFIER_")) return lowerMath(call, name);
  if ((name == "assume" || name == "assert") && !call.arg_empty()) {
    const Operand holds = compute(Operator::Convert, numberTypeOf(*call.getArgOperand(0)->getType()),
                                  operandOf(call.getArgOperand(0)));
    emit({.opcode = name == "assume" ? Opcode::Assume : Opcode::Check, .a = holds});
  } else if (name == "nondet_bool" && call.getType()->isIntegerTy()) {
    emit({.opcode = Opcode::Choose, .result = operandOf(&call).source, .a = Operand::of(Value{2})});
  } else if (name == "error") {
    emit({.opcode = Opcode::Halt});
  } else {
    return name == "loop_begin" || name == "loop_bound" || name == "spin_start" || name == "spin_end";
  }
  return true;
}

bool FunctionLowering::lowerPrimitive(llvm::CallBase& call, llvm::StringRef name) {
  const Primitive* primitive = primitiveNamed(name);
  if (primitive == nullptr) return false;
  Instruction in = primitive->instruction;
  const std::array operands{&in.a, &in.b, &in.c};
  for (unsigned i = 0; i < call.arg_size() && i < operands.size(); ++i)
    *operands[i] = operandOf(call.getArgOperand(i));
  if (!call.getType()->isVoidTy()) (primitive->givesSecond ? in.second : in.result) = operandOf(&call).source;
  if (in.opcode == Opcode::Check || in.opcode == Opcode::Halt)
    in.errorKind = static_cast<ErrorKind>((in.opcode == Opcode::Halt ? in.a : in.b).constant);
  if (in.opcode == Opcode::Allocate)
    in.detail = addAllocation({}, llvm::dyn_cast_or_null<llvm::DIType>(call.getMetadata(tag::type)));
  emit(std::move(in));
  return true;
}

}  // namespace fencepost::source
