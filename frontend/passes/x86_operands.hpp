// The registers, flags and memory that one `asm` statement names, in AT&T syntax.
#pragma once

#include <map>
#include <string>
#include <vector>

#include <llvm/IR/IRBuilder.h>

namespace fencepost::source {

/// Thrown for what the translation does not cover.
struct NotUnderstood {};

class X86Operands {
 public:
  struct Place {
    enum class Kind : std::uint8_t { Immediate, Register, Memory, ThreadBlock };
    Kind kind = Kind::Register;
    std::string name;              ///< Of a register.
    llvm::Value* value = nullptr;  ///< The number, the pointer, or the offset.
    unsigned bits = 0;             ///< 0 if the operand does not say.
    bool isScratch = false;        ///< Memory that could as well have been a register.
  };
  /// Null where the last instruction left one undefined, or its value is not worked out.
  struct Flags {
    llvm::Value* zero = nullptr;
    llvm::Value* sign = nullptr;
    llvm::Value* carry = nullptr;
    llvm::Value* overflow = nullptr;
  };
  Flags flags;

  X86Operands(llvm::CallInst& call, llvm::IRBuilder<>& builder);

  Place parse(llvm::StringRef text);
  static Place named(std::string name) { return {.name = std::move(name)}; }
  llvm::Value* read(const Place& place, unsigned bits);
  void write(const Place& place, llvm::Value* value);
  /// Of the code after `set` or `@cc`.
  llvm::Value* condition(llvm::StringRef code);
  /// `wanted`, if the statement keeps the compiler from moving other accesses.
  llvm::AtomicOrdering order(llvm::AtomicOrdering wanted) const {
    return clobbersMemory_ ? wanted : llvm::AtomicOrdering::Monotonic;
  }
  /// What the call gives, or null if that is nothing.
  llvm::Value* result(llvm::Type* type);

 private:
  llvm::IRBuilder<>& builder_;
  std::vector<Place> numbered_;
  std::vector<std::string> outputs_;               ///< The registers and conditions of the result.
  std::map<std::string, llvm::Value*> registers_;  ///< Each has 64 bits.
  bool clobbersMemory_ = false;
};

}  // namespace fencepost::source
