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

bool isDestructor(const llvm::Function* function) {
  return function != nullptr &&
         (function->getName().ends_with("D1Ev") || function->getName().ends_with("D2Ev"));
}

/// Is it the user's own call of a destructor? A macro hides the `~`, but the calls that Clang adds are on
/// locals, on members in a destructor, or just before a `delete`. Taking one of those too would do no harm.
bool isExplicit(llvm::CallBase& call, DebugInfo& debug) {
  if (call.arg_size() != 1 || !call.getType()->isVoidTy()) return false;
  if (debug.characterAt(call) == '~') return true;
  return isDestructor(calleeOf(call)) && !isDestructor(call.getFunction()) &&
         llvm::isa<llvm::LoadInst, llvm::CallBase, llvm::GlobalVariable>(call.getArgOperand(0)) &&
         !calledName(*following(call)).contains("dlPv") && !calledName(*following(call)).contains("dlEPv");
}

/// An object of one byte may be empty, and share that with another.
void destroyObjectOf(llvm::IRBuilder<>& builder, llvm::Value* object, std::uint64_t size) {
  if (size > 1) destroyOne(builder, object, size);
}

/// Returns whether one of them may be virtual.
bool markExplicitCalls(llvm::Function& function, DebugInfo& debug) {
  bool mayBeVirtual = false;
  for (llvm::Instruction& instruction : llvm::instructions(function)) {
    auto* call = llvm::dyn_cast<llvm::CallBase>(&instruction);
    if (call == nullptr) continue;
    mayBeVirtual = mayBeVirtual || calledName(*call).starts_with("_ZSt10destroy_at");
    if (!isExplicit(*call, debug)) continue;
    mayBeVirtual = mayBeVirtual || call->isIndirectCall();
    llvm::IRBuilder<> builder(following(*call));
    builder.SetCurrentDebugLocation(call->getDebugLoc());
    destroyObjectOf(builder, call->getArgOperand(0), call->getParamDereferenceableBytes(0));
  }
  return mayBeVirtual;
}

/// For where the caller does not know the object's size, or the library has no destructor to call.
void markReturns(llvm::Function& member, std::uint64_t size) {
  for (llvm::BasicBlock& block : member) {
    llvm::IRBuilder<> builder(block.getTerminator());
    if (llvm::isa<llvm::ReturnInst>(block.getTerminator())) destroyObjectOf(builder, member.getArg(0), size);
  }
}

/// That of a variant whose alternatives are all trivial. One byte after them says which is there.
bool isTrivialReset(const llvm::Function& function) {
  return function.getName().contains("16_Variant_storageILb1E") &&
         function.getName().ends_with("8_M_resetEv");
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
  bool destroysVirtually = false;
  for (llvm::Function& function : module) {
    if (debug.isUsers(function)) {
      if (!DebugInfo::isC(function))
        destroysVirtually = markExplicitCalls(function, debug) || destroysVirtually;
    } else if (isTrivialReset(function)) {
      markReturns(function, std::max<std::uint64_t>(function.getParamDereferenceableBytes(0), 1) - 1);
    } else if (onlyDestroys(function)) {
      for (llvm::User* user : function.users()) {
        auto* call = llvm::dyn_cast<llvm::CallBase>(user);
        if (call != nullptr && calleeOf(*call) == &function && !onlyDestroys(*call->getFunction()) &&
            !freesAfter(*call))
          markCallOfLibrary(*call, function);
      }
    }
  }
  for (llvm::Function& function : module) {
    const llvm::DISubprogram* declared =
        destroysVirtually && isDestructor(&function) && debug.isUsers(function)
            ? function.getSubprogram()->getDeclaration()
            : nullptr;
    if (declared != nullptr && declared->getVirtuality() != 0)
      markReturns(function, function.getParamDereferenceableBytes(0));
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
