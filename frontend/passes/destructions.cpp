#include "frontend/passes/destructions.hpp"

#include <llvm/Analysis/ValueTracking.h>
#include <llvm/IR/InstIterator.h>
#include <llvm/IR/IntrinsicInst.h>

#include "frontend/passes/library_names.hpp"
#include "frontend/passes/locals.hpp"
#include "frontend/passes/tags.hpp"

namespace fencepost::source {
namespace {

/// The widest piece that an object of `size` bytes is sure to be aligned for.
std::uint64_t pieceOf(std::uint64_t size) { return std::min<std::uint64_t>(size & -size, 8); }

void destroyRange(llvm::IRBuilder<>& builder, llvm::Value* first, llvm::Value* last, std::uint64_t size) {
  emitCall(builder, "destroy" + llvm::Twine(8 * pieceOf(size)), {first, last});
}

void destroyOne(llvm::IRBuilder<>& builder, llvm::Value* object, std::uint64_t size) {
  constexpr std::uint64_t mostPieces = 32;
  const std::uint64_t piece = pieceOf(size);
  const auto at = [&](std::uint64_t offset) {
    return builder.CreateConstGEP1_64(builder.getInt8Ty(), object, offset);
  };
  if (size > mostPieces * piece) return destroyRange(builder, object, at(size), size);
  for (std::uint64_t offset = 0; offset < size; offset += piece)
    mark(*builder.CreateAlignedStore(builder.getIntN(static_cast<unsigned>(8 * piece), 0), at(offset),
                                     llvm::Align()),
         tag::destroys);
}

/// Is it one of the library's functions that only destroy what their arguments point to?
bool onlyDestroys(const llvm::Function& function) {
  const std::optional<LibraryName> name =
      function.getName().contains("estroy") ? LibraryName::of(function) : std::nullopt;
  if (!name) return false;
  if (name->base == "_M_destroy") return name->scope() == "std::_Optional_payload_base";
  return name->base == "_Destroy" || name->base == "destroy" || name->base == "destroy_at" ||
         name->base == "__destroy" || name->base == "__destroy_at";
}

llvm::Instruction* following(llvm::Instruction& instruction) {
  auto* invoke = llvm::dyn_cast<llvm::InvokeInst>(&instruction);
  return invoke == nullptr ? instruction.getNextNode() : &*invoke->getNormalDest()->getFirstInsertionPt();
}

/// Does the library's code go straight on to free the storage?
bool freesAfter(llvm::CallBase& call) {
  const std::optional<LibraryName> caller = LibraryName::of(*call.getFunction());
  if (caller &&
      (caller->base.starts_with('~') || caller->base == "_M_destroy_node" ||
       caller->base == "_M_destroy_data_aux") &&
      !caller->scope().contains("_Result"))
    return true;
  for (llvm::Instruction* next = following(call); next != nullptr; next = following(*next)) {
    if (calledName(*next).contains("deallocate") || calledName(*next).contains("_M_put_node")) return true;
  }
  return false;
}

void markCallOfLibrary(llvm::CallBase& call, const llvm::Function& callee) {
  llvm::SmallVector<llvm::Value*, 2> pointers;
  std::uint64_t size = 0;
  for (unsigned i = 0; i < call.arg_size(); ++i) {
    const std::uint64_t each = DebugInfo::pointeeSize(callee, i);
    if (each == 0 || !call.getArgOperand(i)->getType()->isPointerTy()) continue;
    size = each;
    pointers.push_back(call.getArgOperand(i));
  }
  if (callee.getName().contains("_Optional_payload")) {
    size = DebugInfo::elementSize(callee);
    pointers = {call.getArgOperand(0)};
  }
  if (size == 0) return;
  llvm::IRBuilder<> builder(following(call));
  builder.SetCurrentDebugLocation(call.getDebugLoc());
  pointers.size() == 1 ? destroyOne(builder, pointers[0], size)
                       : destroyRange(builder, pointers[0], pointers[1], size);
}

void markExplicitCalls(llvm::Function& function, DebugInfo& debug) {
  for (llvm::Instruction& instruction : llvm::instructions(function)) {
    auto* call = llvm::dyn_cast<llvm::CallInst>(&instruction);
    if (call == nullptr || call->arg_size() != 1 || !call->getType()->isVoidTy() ||
        call->getParamDereferenceableBytes(0) == 0 || debug.characterAt(*call) != '~')
      continue;
    llvm::IRBuilder<> builder(call->getNextNode());
    builder.SetCurrentDebugLocation(call->getDebugLoc());
    destroyOne(builder, call->getArgOperand(0), call->getParamDereferenceableBytes(0));
  }
}

/// The last argument of a registration names the shared library, which the runtime has no use for. It gets
/// the end of the variable in its place.
void markThreadLocals(llvm::Module& module) {
  llvm::Function* registrar = module.getFunction("__cxa_thread_atexit");
  if (registrar == nullptr) return;
  for (llvm::User* user : registrar->users()) {
    auto* call = llvm::dyn_cast<llvm::CallBase>(user);
    if (call == nullptr || call->arg_size() != 3) continue;
    llvm::Value* object = call->getArgOperand(1);
    const auto* variable = llvm::dyn_cast<llvm::GlobalVariable>(llvm::getUnderlyingObject(object));
    llvm::IRBuilder<> builder(call);
    const std::uint64_t size =
        variable == nullptr
            ? 0
            : module.getDataLayout().getTypeAllocSize(variable->getValueType()).getFixedValue();
    call->setArgOperand(2, builder.CreateConstGEP1_64(builder.getInt8Ty(), object, size));
  }
}

}  // namespace

void markDestructions(llvm::Module& module, DebugInfo& debug) {
  for (llvm::Function& function : module) {
    if (debug.isUsers(function)) {
      if (!DebugInfo::isC(function)) markExplicitCalls(function, debug);
    } else if (onlyDestroys(function)) {
      for (llvm::User* user : function.users()) {
        auto* call = llvm::dyn_cast<llvm::CallBase>(user);
        if (call != nullptr && calleeOf(*call) == &function && !onlyDestroys(*call->getFunction()) &&
            !freesAfter(*call))
          markCallOfLibrary(*call, function);
      }
    }
  }
  markThreadLocals(module);
}

void markEndsInCoroutines(llvm::Module& module) {
  for (llvm::Function& function : module) {
    if (!function.isPresplitCoroutine()) continue;
    for (llvm::Instruction& instruction : llvm::instructions(function)) {
      auto* marker = llvm::dyn_cast<llvm::IntrinsicInst>(&instruction);
      if (marker == nullptr || marker->getIntrinsicID() != llvm::Intrinsic::lifetime_end) continue;
      auto* local = llvm::dyn_cast<llvm::AllocaInst>(marker->getArgOperand(marker->arg_size() - 1));
      // The promise ends with the frame. What the caller gets is not in the frame, which may be gone by then.
      if (local == nullptr || local->getName().starts_with("__") || sizeOf(*local) == 0 ||
          confinedUses(*local))
        continue;
      llvm::IRBuilder<> builder(marker);
      destroyOne(builder, local, sizeOf(*local));
    }
  }
}

}  // namespace fencepost::source
