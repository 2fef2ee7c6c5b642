// Gives addresses to the globals and functions of a module, as they are first mentioned.
#pragma once

#include <deque>
#include <map>
#include <stdexcept>

#include <llvm/IR/Module.h>

#include "frontend/lowering/debug_info.hpp"

namespace fencepost::source {

/// Something is not modelled. It is refused only if an execution reaches it.
struct NotModelled : std::runtime_error {
  explicit NotModelled(const std::string& what, const std::string& advice = {})
      : std::runtime_error(what + " is not modelled" + (advice.empty() ? "" : "; " + advice)),
        subject(what) {}
  std::string subject;
};

std::string readableName(const llvm::GlobalValue& symbol);

class Symbols {
 public:
  Symbols(Program& program, const llvm::Module& module, DebugInfo& debug)
      : program_(program), layout_(module.getDataLayout()), debug_(debug) {}

  /// Only the first globals can be huge, so this comes before all else.
  void placeHugeVariables(const llvm::Module& module);
  Address addressOf(const llvm::GlobalValue& symbol);
  /// The value of a scalar. Throws `NotModelled`.
  Value valueOf(const llvm::Constant& constant);

  struct Pending {
    llvm::Function* function;
    FunctionId id;
  };
  /// Fills in the initial values of the variables mentioned so far, and gives a function that needs a body.
  std::optional<Pending> nextFunction();

 private:
  void write(const llvm::Constant& constant, Value offset, std::vector<Value>& bytes);

  Program& program_;
  const llvm::DataLayout& layout_;
  DebugInfo& debug_;
  std::map<const llvm::GlobalValue*, Address> addresses_;
  std::deque<Pending> functions_;
  std::deque<const llvm::GlobalVariable*> variables_;
};

/// An integer or a vector of over 64 bits, or a `long double`. It is held in several registers, the lowest
/// word first.
inline bool isWide(const llvm::Type& type) {
  return !type.isFP128Ty() && type.getPrimitiveSizeInBits().getFixedValue() > 64;
}

/// All the bits of a constant that is wide, or a vector.
llvm::APInt bitsOf(const llvm::Constant& wide);

/// How a scalar of `type` is held in a register. Throws `NotModelled`.
NumberType numberTypeOf(const llvm::Type& type);

}  // namespace fencepost::source
