// Marks that the passes leave on LLVM's instructions and symbols, and the calls that they add. All survive
// inlining.
#pragma once

#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/Module.h>

#include "core-lang/ir/caveat.hpp"
#include "core-lang/ir/error_kind.hpp"

namespace fencepost::source {

namespace tag {
/// From the runtime.
inline constexpr llvm::StringLiteral runtime = "fencepost.runtime";
/// A load that may read indeterminate bits.
inline constexpr llvm::StringLiteral copies = "fencepost.copies";
/// A load all of whose bytes must be initialised. In any other, some may be padding.
inline constexpr llvm::StringLiteral whole = "fencepost.whole";
/// A store that ends the life of what it covers.
inline constexpr llvm::StringLiteral destroys = "fencepost.destroys";
/// An access that was `volatile` in the source, before the passes made others so.
inline constexpr llvm::StringLiteral isVolatile = "fencepost.volatile";
/// A `memcpy` of the user's, whose ranges must not overlap.
inline constexpr llvm::StringLiteral apart = "fencepost.apart";
/// Signed arithmetic.
inline constexpr llvm::StringLiteral isSigned = "fencepost.signed";
/// On an alloca: its debug variable.
inline constexpr llvm::StringLiteral variable = "fencepost.variable";
/// On an alloca: a variable of the user's whose reads are not checked for initialisation yet.
inline constexpr llvm::StringLiteral unchecked = "fencepost.unchecked";
/// On an unchecked alloca: it counts as having a value from the start.
inline constexpr llvm::StringLiteral preset = "fencepost.preset";
/// On an alloca: Clang does not say where its block ends.
inline constexpr llvm::StringLiteral unscoped = "fencepost.unscoped";
/// On a load or store: see members.hpp.
inline constexpr llvm::StringLiteral member = "fencepost.member";
/// On an allocation: the debug type of what is made.
inline constexpr llvm::StringLiteral type = "fencepost.type";
/// On a global variable: it has a destructor.
inline constexpr llvm::StringLiteral hasFiniteLifetime = "fencepost.finite-lifetime";
/// On a function: it does nothing.
inline constexpr llvm::StringLiteral empty = "fencepost.empty";
}  // namespace tag

inline void mark(llvm::Instruction& instruction, llvm::StringRef name) {
  instruction.setMetadata(name, llvm::MDNode::get(instruction.getContext(), {}));
}
inline bool has(const llvm::Instruction& instruction, llvm::StringRef name) {
  return instruction.hasMetadata(name);
}

/// The function that `call` names, even through a cast, or null.
inline llvm::Function* calleeOf(const llvm::CallBase& call) {
  return llvm::dyn_cast<llvm::Function>(call.getCalledOperand()->stripPointerCastsAndAliases());
}

/// The name of the function that `value` calls, or nothing.
inline llvm::StringRef calledName(const llvm::Value& value) {
  const auto* call = llvm::dyn_cast<llvm::CallBase>(&value);
  const llvm::Function* callee = call == nullptr ? nullptr : calleeOf(*call);
  return callee == nullptr ? "" : callee->getName();
}

/// Calls `__fencepost_` and `name`, which is a primitive or a function of the runtime.
inline llvm::CallInst* emitCall(llvm::IRBuilder<>& builder, const llvm::Twine& name,
                                llvm::ArrayRef<llvm::Value*> arguments, llvm::Type* result = nullptr) {
  llvm::SmallVector<llvm::Type*, 4> types;
  for (const llvm::Value* argument : arguments) types.push_back(argument->getType());
  llvm::FunctionCallee callee = builder.GetInsertBlock()->getModule()->getOrInsertFunction(
      ("__fencepost_" + name).str(),
      llvm::FunctionType::get(result == nullptr ? builder.getVoidTy() : result, types, false));
  llvm::cast<llvm::Function>(callee.getCallee())->setDoesNotThrow();
  return builder.CreateCall(callee, arguments);
}

/// Does `module` declare or define one of these functions?
inline bool mentions(const llvm::Module& module, std::initializer_list<llvm::StringRef> names) {
  return llvm::any_of(names, [&](llvm::StringRef name) { return module.getFunction(name) != nullptr; });
}

/// Makes the thread fail unless `condition` holds.
inline void emitCheck(llvm::IRBuilder<>& builder, llvm::Value* condition, ErrorKind errorKind) {
  if (condition != builder.getTrue())
    emitCall(builder, "check", {condition, builder.getInt8(static_cast<std::uint8_t>(errorKind))});
}

inline void emitCaveat(llvm::IRBuilder<>& builder, Caveat caveat, llvm::Value* condition = nullptr) {
  emitCall(builder, "note_caveat",
           {condition == nullptr ? builder.getTrue() : condition,
            builder.getInt8(static_cast<std::uint8_t>(caveat))});
}

}  // namespace fencepost::source
