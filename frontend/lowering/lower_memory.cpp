// Accesses, fences, and the locals that stay in memory.
#include <llvm/Analysis/ValueTracking.h>
#include <llvm/IR/IntrinsicInst.h>

#include "frontend/lowering/function_lowering.hpp"
#include "frontend/passes/locals.hpp"
#include "frontend/passes/masks.hpp"
#include "frontend/passes/members.hpp"
#include "frontend/passes/tags.hpp"

namespace fencepost::source {
namespace {

using llvm::dyn_cast;

/// A larger local is treated as if it escaped, since engines copy a thread's registers at each event.
constexpr std::uint64_t largestPrivate = 65'536;

Operator operatorFor(llvm::AtomicRMWInst::BinOp operation) {
  using enum llvm::AtomicRMWInst::BinOp;
  switch (operation) {
    case Add: return Operator::Add;
    case Sub: return Operator::Subtract;
    case And: return Operator::And;
    case Nand: return Operator::Nand;
    case Or: return Operator::Or;
    case Xor: return Operator::Xor;
    case Max:
    case UMax: return Operator::Maximum;
    case Min:
    case UMin: return Operator::Minimum;
    case FAdd: return Operator::FloatAdd;
    case FSub: return Operator::FloatSubtract;
    case Xchg: return Operator::Replace;
    default:
      throw NotModelled("the atomic operation '" + llvm::AtomicRMWInst::getOperationName(operation).str() +
                        "'");
  }
}

}  // namespace

Order orderOf(llvm::AtomicOrdering ordering) {
  switch (ordering) {
    case llvm::AtomicOrdering::NotAtomic: return Order::Plain;
    case llvm::AtomicOrdering::Acquire: return Order::Acquire;
    case llvm::AtomicOrdering::Release: return Order::Release;
    case llvm::AtomicOrdering::AcquireRelease: return Order::AcqRel;
    case llvm::AtomicOrdering::SequentiallyConsistent: return Order::SeqCst;
    default: return Order::Relaxed;
  }
}

void FunctionLowering::findPrivateMemory() {
  Value address = 0;
  for (llvm::Instruction& instruction : function_.getEntryBlock()) {
    auto* local = dyn_cast<llvm::AllocaInst>(&instruction);
    const auto uses = local == nullptr || has(*local, tag::unchecked) ? std::nullopt : confinedUses(*local);
    if (!uses) continue;
    const std::uint64_t size = sizeOf(*local);
    const auto mayReachAnother = [](const llvm::Instruction* use) {
      llvm::SmallVector<const llvm::Value*, 2> objects;
      if (llvm::isa<llvm::PHINode, llvm::SelectInst>(use))
        llvm::getUnderlyingObjects(use, objects, nullptr, 0);
      return objects.size() > 1;
    };
    if (size > largestPrivate || llvm::any_of(*uses, mayReachAnother)) continue;
    const PrivateMemory memory{builder_.newRegisters(static_cast<std::uint32_t>(size / 8 + 1)),
                               static_cast<std::uint32_t>(size), address += 2 * largestPrivate};
    private_[local] = memory;
    for (const llvm::Instruction* use : *uses) {
      if (!llvm::isa<llvm::LoadInst>(use) && use->getType()->isPointerTy()) private_[use] = memory;
    }
  }
}

std::uint32_t FunctionLowering::addAllocation(std::string name, const llvm::DIType* type) {
  const ShapeId shape = debug_.shapeOf(type);
  if (name.empty() && shape && !program_.shapes[shape].name.starts_with('_'))
    name = program_.shapes[shape].name;
  // Where std::thread keeps its function and arguments.
  if (shape && program_.shapes[shape].name == "_State_impl") name = "captures";
  program_.allocations.push_back({name.empty() ? "heap" : std::move(name), shape});
  return static_cast<std::uint32_t>(program_.allocations.size() - 1);
}

void FunctionLowering::allocate(llvm::AllocaInst& local, Register target) {
  const auto* variable = llvm::dyn_cast_or_null<llvm::DIVariable>(local.getMetadata(tag::variable));
  const Operand count = compute(Operator::Convert, numberTypeOf(*local.getArraySize()->getType()),
                                operandOf(local.getArraySize()));
  if (has(local, tag::unscoped)) noteCaveat(Caveat::BlockScope);
  emit({.opcode = Opcode::Allocate,
        .result = target,
        .a = compute(Operator::Multiply, {}, count,
                     Operand::of(layout_.getTypeAllocSize(local.getAllocatedType()).getFixedValue())),
        .b = Operand::of(local.getAlign().value()),
        .detail = variable == nullptr ? addAllocation("temporary", nullptr)
                                      : addAllocation(variable->getName().str(), variable->getType())});
}

void FunctionLowering::visitAllocaInst(llvm::AllocaInst& local) {
  if (const auto memory = private_.find(&local); memory != private_.end())
    return alias(local, Operand::of(memory->second.address));
  const Register object = define(local);
  if (hasLifetimeMarkers(local)) return builder_.copy(object, {});
  allocate(local, object);
}

void FunctionLowering::lowerLifetime(llvm::IntrinsicInst& marker) {
  auto* local = dyn_cast<llvm::AllocaInst>(marker.getArgOperand(marker.arg_size() - 1));
  if (local == nullptr || private_.count(local) != 0) return;
  const Operand object = operandOf(local);
  if (marker.getIntrinsicID() == llvm::Intrinsic::lifetime_start) return allocate(*local, object.source);
  emit({.opcode = Opcode::Free, .a = object});
}

MemberId FunctionLowering::memberFor(const llvm::Instruction& access, const llvm::Value* pointer,
                                     Value offset) {
  const MemberAccess member = inRuntime_ ? MemberAccess{} : memberOf(access, pointer);
  const ShapeId owner = member.owner == nullptr ? ShapeId{} : debug_.shapeOfClass(*member.owner, layout_);
  return owner ? program_.members.add({owner, member.offset + offset}) : MemberId{};
}

void FunctionLowering::access(Instruction instruction, llvm::Value* pointer, Value offset, llvm::Type* type,
                              llvm::Align alignment) {
  instruction.type.bits = static_cast<std::uint8_t>((numberTypeOf(*type).bits + 7) / 8 * 8);
  instruction.a = operandOf(pointer);

  // A wider alignment is more than the access itself needs, and is often had by luck.
  if (!inRuntime_) {
    instruction.alignment = static_cast<std::uint8_t>(std::min<Value>(
        llvm::commonAlignment(alignment, offset).value(), std::bit_floor(instruction.type.bits / 8U)));
  }
  if (const auto memory = private_.find(pointer); memory != private_.end()) {
    instruction.opcode = instruction.opcode == Opcode::Load ? Opcode::LoadPrivate : Opcode::StorePrivate;
    instruction.order = Order::Plain;
    instruction.c = {};
    instruction.second = memory->second.first;
    instruction.detail = memory->second.size;
    offset -= memory->second.address;
  }
  if (offset != 0) instruction.a = compute(Operator::Add, {}, instruction.a, Operand::of(offset));
  emit(std::move(instruction));
}

void FunctionLowering::visitLoadInst(llvm::LoadInst& load) {
  Register result = define(load);
  const bool tracked = private_.count(load.getPointerOperand()) == 0 && has(load, tag::copies) &&
                       llvm::any_of(load.users(), [](llvm::User* user) { return asUnset(user) != nullptr; });
  if (tracked) uninitialisedMasks_[&load] = builder_.newRegister();
  for (const Leaf& leaf : leavesOf(load.getType())) {
    access({.opcode = Opcode::Load,
            .order = orderOf(load.getOrdering()),
            .variant = has(load, tag::isVolatile) ? Variant::Volatile : Variant::Usual,
            .loads = has(load, tag::copies) || load.getType()->isAggregateType() ? LoadUse::Copy
                     : has(load, tag::whole)                                     ? LoadUse::NoPadding
                                                                                 : LoadUse::FirstPart,
            .result = std::exchange(result, result.next()),
            .second = uninitialisedMasks_.lookup(&load),
            .member = memberFor(load, load.getPointerOperand(), leaf.offset)},
           load.getPointerOperand(), leaf.offset, leaf.type, load.getAlign());
  }
}

void FunctionLowering::visitStoreInst(llvm::StoreInst& store) {
  const Operands values = operandsOf(store.getValueOperand());
  const auto* value = values.begin();
  const llvm::CallInst* partly = asPartly(store.getValueOperand());
  for (const Leaf& leaf : leavesOf(store.getValueOperand()->getType())) {
    access({.opcode = Opcode::Store,
            .order = orderOf(store.getOrdering()),
            .variant = has(store, tag::destroys)     ? Variant::Destruction
                       : has(store, tag::isVolatile) ? Variant::Volatile
                                                     : Variant::Usual,
            .b = *value++,
            .c = partly == nullptr ? Operand{} : operandOf(partly->getArgOperand(1)),
            .member = memberFor(store, store.getPointerOperand(), leaf.offset)},
           store.getPointerOperand(), leaf.offset, leaf.type, store.getAlign());
  }
}

void FunctionLowering::visitAtomicRMWInst(llvm::AtomicRMWInst& update) {
  const bool isUnsigned = update.getOperation() == llvm::AtomicRMWInst::UMax ||
                          update.getOperation() == llvm::AtomicRMWInst::UMin;
  access({.opcode = Opcode::Update,
          .operation = operatorFor(update.getOperation()),
          .type = {.isSigned = !isUnsigned},
          .order = orderOf(update.getOrdering()),
          .result = define(update),
          .b = operandOf(update.getValOperand()),
          .member = memberFor(update, update.getPointerOperand(), 0)},
         update.getPointerOperand(), 0, update.getType(), update.getAlign());
}

void FunctionLowering::visitAtomicCmpXchgInst(llvm::AtomicCmpXchgInst& exchange) {
  const Register result = define(exchange);
  access({.opcode = Opcode::CompareExchange,
          .order = orderOf(exchange.getSuccessOrdering()),
          .failureOrder = orderOf(exchange.getFailureOrdering()),
          .watch = inRuntime_ ? Watch::Nothing : Watch::Equality,
          .variant = exchange.isWeak() ? Variant::WeakExchange : Variant::Usual,
          .result = result,
          .second = result.next(),
          .b = operandOf(exchange.getCompareOperand()),
          .c = operandOf(exchange.getNewValOperand()),
          .member = memberFor(exchange, exchange.getPointerOperand(), 0)},
         exchange.getPointerOperand(), 0, exchange.getCompareOperand()->getType(), exchange.getAlign());
}

void FunctionLowering::visitFenceInst(llvm::FenceInst& fence) {
  if (fence.getSyncScopeID() != llvm::SyncScope::SingleThread)
    emit({.opcode = Opcode::Fence, .order = orderOf(fence.getOrdering())});
}

}  // namespace fencepost::source
