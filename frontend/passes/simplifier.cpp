#include "frontend/passes/simplifier.hpp"

#include <llvm/Analysis/AssumptionCache.h>
#include <llvm/Analysis/InstructionSimplify.h>
#include <llvm/Analysis/TargetTransformInfo.h>
#include <llvm/Analysis/ValueTracking.h>
#include <llvm/IR/Dominators.h>
#include <llvm/IR/InstIterator.h>
#include <llvm/IR/IntrinsicInst.h>
#include <llvm/IR/PassInstrumentation.h>
#include <llvm/Transforms/Scalar/SROA.h>
#include <llvm/Transforms/Utils/BasicBlockUtils.h>
#include <llvm/Transforms/Utils/Cloning.h>
#include <llvm/Transforms/Utils/Local.h>

#include "frontend/passes/checks.hpp"
#include "frontend/passes/copies.hpp"
#include "frontend/passes/initialisation.hpp"
#include "frontend/passes/locals.hpp"
#include "frontend/passes/masks.hpp"
#include "frontend/passes/normalise.hpp"
#include "frontend/passes/tags.hpp"
#include "frontend/passes/unwinding.hpp"
#include "frontend/passes/vectors.hpp"

namespace fencepost::source {
namespace {

using llvm::dyn_cast;
using llvm::isa;

constexpr unsigned largestInlined = 4'000;
constexpr unsigned largestCaller = 40'000;
constexpr unsigned deepestInlining = 200;

/// A check that always passes, or a caveat that is never noted.
bool isIdle(const llvm::Instruction& instruction) {
  const llvm::StringRef name = calledName(instruction);
  if (name != "__fencepost_check" && name != "__fencepost_note_caveat") return false;
  return instruction.getOperand(0) ==
         llvm::ConstantInt::getBool(instruction.getContext(), name == "__fencepost_check");
}

/// Sends each known outcome of `a && b` or `a || b` straight to where it leads, so that `a` is seen to be a
/// loop's exit.
void shortCircuit(llvm::BasicBlock& block) {
  auto* outcome = dyn_cast<llvm::PHINode>(&block.front());
  auto* branch = dyn_cast<llvm::BranchInst>(block.getTerminator());
  if (!block.getName().starts_with("land.end") && !block.getName().starts_with("lor.end")) return;
  if (outcome == nullptr || branch == nullptr || outcome->getNextNode() != branch ||
      !branch->isConditional() || branch->getCondition() != outcome || !outcome->hasOneUse())
    return;
  for (unsigned i = outcome->getNumIncomingValues(); i-- > 0 && outcome->getNumIncomingValues() > 1;) {
    const auto* known = dyn_cast<llvm::ConstantInt>(outcome->getIncomingValue(i));
    llvm::BasicBlock* from = outcome->getIncomingBlock(i);
    if (known == nullptr || !isa<llvm::BranchInst>(from->getTerminator())) continue;
    llvm::BasicBlock* to = branch->getSuccessor(known->isZero() ? 1 : 0);
    if (llvm::is_contained(llvm::predecessors(to), from) || llvm::count(llvm::successors(from), &block) != 1)
      continue;
    for (llvm::PHINode& phi : to->phis()) phi.addIncoming(phi.getIncomingValueForBlock(&block), from);
    from->getTerminator()->replaceSuccessorWith(&block, to);
    outcome->removeIncomingValue(i);
  }
}

/// Folds constants and removes dead computation and dead blocks. Returns whether anything changed.
bool fold(llvm::Function& function) {
  const llvm::SimplifyQuery query(function.getParent()->getDataLayout());
  bool changed = llvm::EliminateUnreachableBlocks(function);
  for (llvm::BasicBlock& block : function) {
    for (llvm::Instruction& instruction : llvm::make_early_inc_range(block)) {
      const bool foldable = !instruction.use_empty() && !isa<llvm::CallBase>(instruction);
      if (llvm::Value* simpler =
              foldable ? llvm::simplifyInstruction(&instruction, query.getWithoutUndef()) : nullptr) {
        noteFoldedOverflow(instruction);
        instruction.replaceAllUsesWith(simpler);
        changed = true;
      }
      if (isIdle(instruction)) {
        instruction.eraseFromParent();
      } else {
        changed = foldMask(instruction) || changed;
      }
    }
    shortCircuit(block);
    // Folding a switch would also assume that an `unreachable` default is never taken.
    const auto* choice = dyn_cast<llvm::SwitchInst>(block.getTerminator());
    if (choice == nullptr || isa<llvm::ConstantInt>(choice->getCondition()))
      changed = llvm::ConstantFoldTerminator(&block) || changed;
  }
  changed = llvm::EliminateUnreachableBlocks(function) || changed;
  llvm::SmallVector<llvm::WeakTrackingVH, 32> dead;
  for (llvm::Instruction& instruction : llvm::instructions(function)) {
    const bool mayGo = !isa<llvm::CallBase>(instruction) || isa<llvm::IntrinsicInst>(instruction);
    if (mayGo && llvm::isInstructionTriviallyDead(&instruction)) dead.emplace_back(&instruction);
  }
  changed = changed || !dead.empty();
  llvm::RecursivelyDeleteTriviallyDeadInstructions(dead);
  for (llvm::BasicBlock& block : llvm::make_early_inc_range(function)) {
    llvm::DeleteDeadPHIs(&block);
    llvm::MergeBlockIntoPredecessor(&block);
  }
  return changed;
}

/// Is no access, and no pointer that a phi or a select may choose, known to leave `local`? Scalar replacement
/// would drop it. A pointer that a loop moves along counts as leaving: such a local cannot be replaced
/// anyway.
bool staysInside(const llvm::AllocaInst& local) {
  const llvm::DataLayout& layout = local.getModule()->getDataLayout();
  const std::uint64_t size = sizeOf(local);
  constexpr std::size_t mostChoices = 64;
  std::set<std::pair<const llvm::Value*, std::uint64_t>> choices;
  for (std::vector<std::pair<const llvm::Value*, std::uint64_t>> pointers{{&local, 0}}; !pointers.empty();) {
    const auto [pointer, offset] = pointers.back();
    pointers.pop_back();
    for (const llvm::User* user : pointer->users()) {
      llvm::APInt step(64, 0);
      if (const auto* element = dyn_cast<llvm::GetElementPtrInst>(user)) {
        if (element->accumulateConstantOffset(layout, step))
          pointers.emplace_back(user, offset + step.getZExtValue());
      } else if (isa<llvm::PHINode, llvm::SelectInst>(user)) {
        if (offset >= size || choices.size() > mostChoices) return false;
        if (choices.emplace(user, offset).second) pointers.emplace_back(user, offset);
      } else if (isa<llvm::LoadInst, llvm::StoreInst>(user)) {
        llvm::Type* type = isa<llvm::LoadInst>(user) ? user->getType() : user->getOperand(0)->getType();
        if (offset > size || layout.getTypeStoreSize(type).getFixedValue() > size - offset) return false;
      }
    }
  }
  return true;
}

/// Makes every load and store volatile, except those of confined locals and of constants. Every other local
/// is passed to a dummy call, since scalar replacement drops even a volatile access that is out of bounds.
/// Returns those calls.
std::vector<llvm::CallInst*> protectSharedAccesses(llvm::Function& function) {
  llvm::SmallPtrSet<const llvm::Value*, 32> confined;
  std::vector<llvm::CallInst*> pins;
  llvm::IRBuilder<> builder(function.getEntryBlock().getTerminator());
  for (llvm::Instruction& instruction : function.getEntryBlock()) {
    auto* local = dyn_cast<llvm::AllocaInst>(&instruction);
    if (local == nullptr) continue;
    if (!has(*local, tag::unchecked) && confinedUses(*local) && staysInside(*local)) {
      confined.insert(local);
    } else {
      pins.push_back(emitCall(builder, "pin", {local}));
    }
  }
  const auto isHarmless = [&](llvm::Instruction& access) {
    const llvm::Value* pointer = llvm::getLoadStorePointerOperand(&access);
    const auto* global = dyn_cast<llvm::GlobalVariable>(pointer);
    if (global != nullptr)
      return global->isConstant() && global->hasInitializer() && isa<llvm::LoadInst>(access);
    llvm::SmallVector<const llvm::Value*, 2> objects;
    llvm::getUnderlyingObjects(pointer, objects, nullptr, 0);
    return llvm::all_of(objects, [&](const llvm::Value* object) { return confined.contains(object); });
  };
  for (llvm::Instruction& instruction : llvm::instructions(function)) {
    if (auto* load = dyn_cast<llvm::LoadInst>(&instruction)) load->setVolatile(!isHarmless(*load));
    if (auto* store = dyn_cast<llvm::StoreInst>(&instruction)) store->setVolatile(!isHarmless(*store));
    if (auto* block = dyn_cast<llvm::MemIntrinsic>(&instruction))
      block->setVolatile(llvm::ConstantInt::getTrue(function.getContext()));
  }
  return pins;
}

/// Answers `inStandardCall` in the models that have just been inlined into `function`.
void tellModelsTheCaller(llvm::Function& function, bool isStandardLibrary) {
  llvm::Function* question = function.getParent()->getFunction("__fencepost_in_standard_call");
  if (question == nullptr) return;
  for (llvm::User* user : llvm::make_early_inc_range(question->users())) {
    auto* call = dyn_cast<llvm::CallInst>(user);
    if (call == nullptr || call->getFunction() != &function) continue;
    call->replaceAllUsesWith(llvm::ConstantInt::getBool(function.getContext(), isStandardLibrary));
    call->eraseFromParent();
  }
}

}  // namespace

Simplifier::Simplifier(DebugInfo& debug, bool unwinds) : debug_(debug), unwinds_(unwinds) {
  analyses_.registerPass([] { return llvm::PassInstrumentationAnalysis(); });
  analyses_.registerPass([] { return llvm::DominatorTreeAnalysis(); });
  analyses_.registerPass([] { return llvm::AssumptionAnalysis(); });
  analyses_.registerPass([] { return llvm::TargetIRAnalysis(); });
}

void Simplifier::simplify(llvm::Function& function) {
  if (function.isDeclaration() || !finished_.try_emplace(&function, false).second) return;
  ++depth_;
  normalise(function, debug_, unwinds_);
  promoteLocals(function);
  for (bool changed = true; changed;) {
    changed = inlineCalls(function);
    if (!function.hasFnAttribute(tag::runtime)) tellModelsTheCaller(function, !debug_.isUsers(function));
    if (unwinds_) pruneLandingPads(function);
    changed = promoteLocals(function) || changed;
    changed = changed || expandBlockOperations(function, true) || dropMasksOfCalls(function);
  }
  // Scalar replacement makes some of its own.
  scalariseVectors(function);
  --depth_;
  finished_[&function] = true;
}

bool Simplifier::promoteLocals(llvm::Function& function) {
  const auto promote = [&] {
    const bool expanded = expandBlockOperations(function, false);
    if (checkInitialisation(function)) expandBlockOperations(function, false);
    const std::vector<llvm::CallInst*> pins = protectSharedAccesses(function);
    const unsigned size = function.getInstructionCount();
    const bool rewritten =
        !llvm::SROAPass(llvm::SROAOptions::ModifyCFG).run(function, analyses_).areAllPreserved();
    // It also claims a change when it only renames a local that it cannot replace.
    const bool promoted = function.getInstructionCount() != size;
    analyses_.clear();
    if (rewritten) sinkMemberAddresses(function);
    for (llvm::CallInst* pin : pins) pin->eraseFromParent();
    return fold(function) || promoted || expanded;
  };
  // Each round sees through one more level of pointers between locals.
  constexpr unsigned mostRounds = 24;
  unsigned rounds = 0;
  while (rounds < mostRounds && promote()) ++rounds;
  return rounds > 0 && rounds < mostRounds;
}

bool Simplifier::inlineCalls(llvm::Function& function) {
  std::vector<llvm::CallBase*> calls;
  for (llvm::Instruction& instruction : llvm::instructions(function)) {
    if (auto* call = dyn_cast<llvm::CallBase>(&instruction)) calls.push_back(call);
  }
  bool changed = false;
  unsigned size = function.getInstructionCount();
  for (llvm::CallBase* call : calls) {
    llvm::Function* callee = calleeOf(*call);
    if (callee == nullptr || callee->isDeclaration() || callee->isVarArg() ||
        callee->getFunctionType() != call->getFunctionType())
      continue;
    if (depth_ < deepestInlining) simplify(*callee);
    const auto state = finished_.find(callee);
    if (state != finished_.end() && !state->second) recursive_.insert(callee);
    if (state == finished_.end() || recursive_.contains(callee)) continue;
    // `main` always joins the entry function, which no call through a pointer is taken to reach.
    const bool isMain = callee->getName() == "main" || callee->getName() == "__fencepost_user_main";
    const unsigned added = callee->getInstructionCount();
    if (!isMain && (added > largestInlined || size + added > largestCaller)) continue;
    llvm::MDNode* type = call->getMetadata(tag::type);
    call->setCalledOperand(callee);
    llvm::InlineFunctionInfo info;
    if (!llvm::InlineFunction(*call, info).isSuccess()) continue;
    for (llvm::CallBase* inner : info.InlinedCallSites) {
      if (type != nullptr && !has(*inner, tag::type)) inner->setMetadata(tag::type, type);
    }
    size += added;
    changed = true;
  }
  return changed;
}

}  // namespace fencepost::source
