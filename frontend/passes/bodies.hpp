// New bodies for functions of the library.
#pragma once

#include "frontend/passes/tags.hpp"

namespace fencepost::source {

inline void dropBody(llvm::Function& function) {
  function.deleteBody();
  function.setComdat(nullptr);
  function.setVisibility(llvm::GlobalValue::DefaultVisibility);
}

/// Gives `function` the body that `emit` makes. It returns what `emit` does, or else its first parameter or
/// 0.
template <class Emit>
void redefine(llvm::Function& function, Emit emit) {
  dropBody(function);
  function.addFnAttr(tag::runtime);
  llvm::IRBuilder<> builder(llvm::BasicBlock::Create(function.getContext(), "", &function));
  llvm::Value* result = nullptr;
  if constexpr (std::is_void_v<decltype(emit(builder))>) {
    emit(builder);
  } else {
    result = emit(builder);
  }
  llvm::Type* type = function.getReturnType();
  if (type->isVoidTy()) {
    builder.CreateRetVoid();
  } else {
    if (result == nullptr && type->isPointerTy()) result = function.getArg(0);
    builder.CreateRet(result != nullptr ? result : llvm::Constant::getNullValue(type));
  }
}

inline void makeEmpty(llvm::Function& function) {
  redefine(function, [](llvm::IRBuilder<>& /*builder*/) {});
  function.addFnAttr(tag::empty);
}

}  // namespace fencepost::source
