// The primitives of library-models/primitives.hpp, and the calls that the passes add.
#include <array>

#include <llvm/Analysis/ValueTracking.h>

#include "core-lang/ir/math.hpp"
#include "frontend/lowering/function_lowering.hpp"
#include "frontend/passes/masks.hpp"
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
      {"allocate_zeroed", {.opcode = Opcode::Allocate, .variant = Variant::ZeroedAllocation}},
      {"choose_spuriously", {.opcode = Opcode::Choose, .variant = Variant::SpuriousChoice}},
      {"free", {.opcode = Opcode::Free}},
      {"end_locals", {.opcode = Opcode::EndLocals}},
      {"pack", {.opcode = Opcode::Pack}},
      {"choose", {.opcode = Opcode::Choose}},
      {"check", {.opcode = Opcode::Check}},
      {"note_caveat", {.opcode = Opcode::NoteCaveat}},
      {"halt", {.opcode = Opcode::Halt}},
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
  } else if (asUnset(&call) != nullptr) {
    alias(call, Operand::of(uninitialisedMasks_.lookup(call.getArgOperand(0))));
  } else if (asDeterminate(&call) != nullptr) {
    for (const Operand& word : wordsOf(call.getArgOperand(0), false))
      builder_.check(compute(Operator::Equal, {}, word), ErrorKind::UninitialisedRead);
  } else if (name == "destroys") {
    announced_.variant = Variant::Destruction;
  } else if (name == "float_character") {
    const Operand number = realOf(call.getArgOperand(0));
    alias(call, compute(Operator::FloatCharacter, {.bits = extendedBits}, number,
                        operandOf(call.getArgOperand(1))));
  } else if (name.starts_with("parse_")) {
    const Register text = builder_.newRegister();
    builder_.copy(text, operandOf(call.getArgOperand(0)));
    const Operands result = computeReal(Operator::FloatFromText, call.getType(), Operand::of(text));
    values_[&call] = result;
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
  } else if (name == "waiter_set") {
    announced_.variant = Variant::WaiterSet;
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
  if (call.arg_empty() || !type->isFloatingPointTy()) return false;
  const auto named = [](llvm::StringRef each) {
    return mathOperator(each == "ldexp" ? "scalbn" : each == "powi" ? "pow" : each);
  };
  std::optional<Operator> operation = named(name);
  if (!operation && (name.consume_back("f") || name.consume_back("l"))) operation = named(name);
  if (!operation) return false;
  llvm::Value* last = call.getArgOperand(call.arg_size() - 1);
  Operand right = realOf(last);
  if (last->getType()->isIntegerTy()) {
    right = compute(Operator::FloatFromInteger,
                    type->isX86_FP80Ty() ? NumberType{.bits = extendedBits} : numberTypeOf(*type),
                    wordsOf(last, true).front());
  }
  const Operands result = computeReal(*operation, type, realOf(call.getArgOperand(0)), right);
  values_[&call] = result;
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
