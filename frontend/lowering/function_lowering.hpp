// From one simplified LLVM function to the register IR.
#pragma once

#include <llvm/ADT/DenseMap.h>
#include <llvm/IR/InstVisitor.h>

#include "core-lang/ir/function_builder.hpp"
#include "frontend/lowering/symbols.hpp"

namespace fencepost::source {

class FunctionLowering : public llvm::InstVisitor<FunctionLowering> {
 public:
  FunctionLowering(Program& program, Symbols& symbols, DebugInfo& debug, llvm::Function& function)
      : program_(program),
        symbols_(symbols),
        debug_(debug),
        function_(function),
        layout_(function.getParent()->getDataLayout()) {}

  FunctionBody lower();

  // lower_values.cpp
  void visitBinaryOperator(llvm::BinaryOperator& operation);
  void visitUnaryOperator(llvm::UnaryOperator& negation);
  void visitICmpInst(llvm::ICmpInst& comparison);
  void visitFCmpInst(llvm::FCmpInst& comparison);
  void visitCastInst(llvm::CastInst& cast);
  void visitFreezeInst(llvm::FreezeInst& freeze);
  void visitSelectInst(llvm::SelectInst& select);
  void visitGetElementPtrInst(llvm::GetElementPtrInst& element);
  void visitExtractValueInst(llvm::ExtractValueInst& extract);
  void visitInsertValueInst(llvm::InsertValueInst& insert);

  // lower_memory.cpp
  void visitAllocaInst(llvm::AllocaInst& local);
  void visitLoadInst(llvm::LoadInst& load);
  void visitStoreInst(llvm::StoreInst& store);
  void visitAtomicRMWInst(llvm::AtomicRMWInst& update);
  void visitAtomicCmpXchgInst(llvm::AtomicCmpXchgInst& exchange);
  void visitFenceInst(llvm::FenceInst& fence);

  // lower_calls.cpp
  void visitCallInst(llvm::CallInst& call);
  void visitInvokeInst(llvm::InvokeInst& call);

  // function_lowering.cpp
  void visitPHINode(llvm::PHINode& phi);
  void visitBranchInst(llvm::BranchInst& branch);
  void visitSwitchInst(llvm::SwitchInst& choice);
  void visitReturnInst(llvm::ReturnInst& exit);
  void visitResumeInst(llvm::ResumeInst& resume);
  static void visitLandingPadInst(llvm::LandingPadInst& /*pad*/) {}
  void visitUnreachableInst(llvm::UnreachableInst& end);
  static void visitInstruction(llvm::Instruction& other);

 private:
  /// A structure or array is held as its scalars, in order.
  using Operands = llvm::SmallVector<Operand, 2>;
  struct Leaf {
    llvm::Type* type;
    Value offset;
  };
  /// A confined local that is indexed at run time. It lives in registers, at a made-up address.
  struct PrivateMemory {
    Register first;
    std::uint32_t size = 0;
    Value address = 0;
  };

  llvm::SmallVector<Leaf, 2> leavesOf(llvm::Type* type) const;
  Operands operandsOf(llvm::Value* value);
  Operand operandOf(llvm::Value* value) { return operandsOf(value).front(); }
  Operands lowerConstant(llvm::Constant& constant);
  /// Makes the registers that hold `value`, and returns the first.
  Register define(llvm::Value& value);
  void alias(llvm::Value& value, Operand operand) { values_[&value] = {operand}; }
  Operand compute(Operator operation, NumberType type, Operand left, Operand right = {});
  /// The result of `instruction`, watched for what a verdict rests on.
  Operand computeFor(llvm::Instruction& instruction, Operator operation, NumberType type, Operand left,
                     Operand right = {});
  Watch watchOf(const llvm::Instruction& instruction) const;
  void emit(Instruction instruction);
  void noteCaveat(Caveat caveat, Operand condition = Operand::of(Value{1}));
  void refuse(Refusal refusal);
  void lowerBlock(llvm::BasicBlock& block);
  void passPhiValues(llvm::BasicBlock& block, llvm::BasicBlock& successor);
  Register incomingOf(llvm::PHINode& phi);

  void findPrivateMemory();
  void access(Instruction instruction, llvm::Value* pointer, Value offset, llvm::Type* type,
              llvm::Align alignment);
  MemberId memberFor(const llvm::Instruction& access, const llvm::Value* pointer, Value offset);
  void allocate(llvm::AllocaInst& local, Register target);
  std::uint32_t addAllocation(std::string name, const llvm::DIType* type);
  void lowerLifetime(llvm::IntrinsicInst& marker);

  /// `handler` is where unwinding goes from it, if anywhere.
  void lowerCall(llvm::CallBase& call, Label handler);
  /// `value`, which leaves the function. Its mask of indeterminate bits does not.
  Operands handedOver(llvm::Value* value);

  // lower_wide.cpp
  /// Returns whether `instruction` is one on integers of over 64 bits that needs its own treatment.
  bool lowerWide(llvm::Instruction& instruction);
  /// The words of an integer, with the last extended to 64 bits.
  Operands wordsOf(llvm::Value* integer, bool isSigned);
  Operands wideOperation(llvm::BinaryOperator& operation);
  Operands wideShift(llvm::BinaryOperator& operation);
  Operand wideComparison(llvm::ICmpInst& comparison);
  void wideAtomic(llvm::Instruction& access);
  /// Between two words and the one that stands for them.
  Operand packed(const Operands& words);
  Operands unpacked(Operand word);

  // lower_extended.cpp
  /// Returns whether `instruction` is one on `long double` that needs its own treatment.
  bool lowerExtended(llvm::Instruction& instruction);
  Operands convertExtended(llvm::CastInst& cast);
  // These two take every floating-point type, as the operators have it.
  Operand realOf(llvm::Value* value);
  Operands computeReal(Operator operation, llvm::Type* type, Operand left, Operand right = {});

  // lower_verifier.cpp
  /// A function of other checkers' that has no one prototype. `name` is without `__VERIFIER_`.
  bool lowerVerifier(llvm::CallBase& call, llvm::StringRef name);
  void lowerChosenNumber(llvm::CallBase& call, bool isSigned);

  // lower_primitives.cpp
  bool lowerPrimitive(llvm::CallBase& call, llvm::StringRef name);
  bool lowerMath(llvm::CallBase& call, llvm::StringRef name);
  bool lowerAnnotation(llvm::CallBase& call, llvm::StringRef name);

  // lower_intrinsics.cpp
  void lowerIntrinsic(llvm::IntrinsicInst& call);
  void lowerOverflow(llvm::WithOverflowInst& call);
  void lowerFloatClass(llvm::IntrinsicInst& call);
  Operand countOnes(Operand value);
  Operand byteSwapped(Operand value, unsigned bits);
  std::size_t leafIndex(llvm::Type* type, llvm::ArrayRef<unsigned> path) const;

  Program& program_;
  Symbols& symbols_;
  DebugInfo& debug_;
  llvm::Function& function_;
  const llvm::DataLayout& layout_;
  FunctionBuilder builder_;
  llvm::DenseMap<const llvm::Value*, Operands> values_;
  llvm::DenseMap<const llvm::PHINode*, Register> incoming_;
  llvm::DenseMap<const llvm::BasicBlock*, Label> labels_;
  llvm::DenseMap<const llvm::Value*, PrivateMemory> private_;        ///< By each pointer into it.
  llvm::DenseMap<const llvm::Value*, Register> uninitialisedMasks_;  ///< Of the loads that copy.
  Instruction announced_;  ///< What the runtime has said of the next event.
  llvm::SmallPtrSet<const llvm::Instruction*, 4> countedExits_;
  DebugInfo::Place place_;
  bool inRuntime_ = false;
};

/// The operator, and whether it needs its operands unsigned.
std::pair<Operator, bool> operatorFor(llvm::Instruction::BinaryOps opcode);

Order orderOf(llvm::AtomicOrdering ordering);

/// Why a call of the undefined `function` is refused.
Refusal refusalOf(const llvm::Function& function);

}  // namespace fencepost::source
