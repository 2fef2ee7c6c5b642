#include "frontend/passes/x86.hpp"

#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringSwitch.h>
#include <llvm/IR/InlineAsm.h>
#include <llvm/TargetParser/Triple.h>

#include "frontend/passes/tags.hpp"
#include "frontend/passes/x86_operands.hpp"

namespace fencepost::source {
namespace {

using Place = X86Operands::Place;
using Update = llvm::AtomicRMWInst::BinOp;

class Translation {
 public:
  Translation(llvm::CallInst& call, llvm::IRBuilder<>& builder)
      : builder_(builder), operands_(call, builder) {}

  /// The result of the statement with this `text`.
  llvm::Value* run(llvm::StringRef text, llvm::Type* type) {
    for (const llvm::StringRef line : llvm::split(text, '\n')) {
      for (const llvm::StringRef each : llvm::split(line.split('#').first, ';')) translate(each.trim());
    }
    return operands_.result(type);
  }

 private:
  void translate(llvm::StringRef text) {
    if (text.consume_front("lock")) isLocked_ = true;
    const auto [mnemonic, rest] = llvm::getToken(text);
    if (mnemonic.empty()) return;
    places_.clear();
    for (const llvm::StringRef each : llvm::split(rest, ',')) {
      if (!each.trim().empty()) places_.push_back(operands_.parse(each.trim()));
    }
    const auto sized =
        llvm::find_if(llvm::reverse(places_), [](const Place& place) { return place.bits != 0; });
    bits_ = sized == places_.rend() ? 0 : sized->bits;
    if (!execute(mnemonic)) {
      const std::size_t size = llvm::StringRef("bwlq").find(mnemonic.back());
      bits_ = size == llvm::StringRef::npos ? 0 : 8U << size;
      if (bits_ == 0 || !execute(mnemonic.drop_back())) throw NotUnderstood{};
    }
    isLocked_ = false;
  }

  /// False if `name` is no instruction's.
  bool execute(llvm::StringRef name) {
    if (places_.empty()) return executeBare(name);
    const Place& last = places_.back();
    if (name.consume_front("set"))
      return operands_.write(last, builder_.CreateZExt(operands_.condition(name), builder_.getInt8Ty())),
             true;
    if (name == "cmpxchg8b" || name == "cmpxchg16b")
      return compareExchangePair(name == "cmpxchg8b" ? 32 : 64), true;
    if (name.starts_with("prefetch")) return true;
    if (bits_ < 8 || bits_ > 64 || !llvm::isPowerOf2_32(bits_)) return false;
    if (places_.size() == 1) return executeUnary(name);
    if (name == "mov") return operands_.write(last, source()), true;
    if (name == "movzb" || name == "movzw")
      return operands_.write(
                 last, builder_.CreateZExt(operands_.read(places_[0], name == "movzb" ? 8 : 16), type())),
             true;
    if (name == "sbb" && last.kind == Place::Kind::Register && last.name == places_[0].name) {
      operands_.write(last, builder_.CreateSExt(operands_.condition("c"), type()));
      return operands_.flags = {.carry = operands_.flags.carry}, true;
    }
    if (name == "cmpxchg") return compareExchange(), true;
    if (name == "xchg") {
      if (places_[0].kind == Place::Kind::Memory) std::swap(places_[0], places_[1]);
      isLocked_ = true;
      return operands_.write(places_[0], update(Update::Xchg, source())), true;
    }
    if (name == "xadd") return operands_.write(places_[0], calculate(Update::Add, source())), true;
    if (name == "cmp" || name == "test")
      return setFlags(name == "cmp" ? Update::Sub : Update::And, operands_.read(last, bits_), source()), true;
    if (name == "bts" || name == "btr" || name == "btc") return changeBit(name.back()), true;
    if (name == "shl" || name == "sal" || name == "shr") {
      llvm::Value* count = builder_.CreateZExt(
          builder_.CreateAnd(operands_.read(places_[0], 8), bits_ == 64 ? 63 : 31), builder_.getInt64Ty());
      llvm::Value* old = builder_.CreateZExt(operands_.read(last, bits_), builder_.getInt64Ty());
      operands_.flags = {};
      return operands_.write(last, builder_.CreateTrunc(name == "shr" ? builder_.CreateLShr(old, count)
                                                                      : builder_.CreateShl(old, count),
                                                        type())),
             true;
    }
    const Update operation = llvm::StringSwitch<Update>(name)
                                 .Case("add", Update::Add)
                                 .Case("sub", Update::Sub)
                                 .Case("and", Update::And)
                                 .Case("or", Update::Or)
                                 .Case("xor", Update::Xor)
                                 .Default(Update::BAD_BINOP);
    return operation != Update::BAD_BINOP && (calculate(operation, source()), true);
  }

  bool executeBare(llvm::StringRef name) {
    if (name == "mfence") return builder_.CreateFence(llvm::AtomicOrdering::SequentiallyConsistent), true;
    if (name == "lfence" || name == "sfence")
      return builder_.CreateFence(name == "lfence" ? llvm::AtomicOrdering::Acquire
                                                   : llvm::AtomicOrdering::Release),
             true;
    if (name != "rdtsc" && name != "rdtscp") return name == "pause" || name == "nop" || name == "rep";
    writePair(emitCycleCount(builder_), 32);
    if (name == "rdtscp") operands_.write(X86Operands::named("cx"), builder_.getInt32(0));
    return true;
  }

  bool executeUnary(llvm::StringRef name) {
    if (name == "inc" || name == "dec") {
      llvm::Value* carry = operands_.flags.carry;
      calculate(name == "inc" ? Update::Add : Update::Sub, llvm::ConstantInt::get(type(), 1));
      return operands_.flags.carry = carry, true;
    }
    if (name == "not") return update(Update::Xor, llvm::Constant::getAllOnesValue(type())), true;
    if (name == "neg") return negate(), true;
    if (name != "bswap" || bits_ < 32) return false;
    return operands_.write(places_[0], builder_.CreateUnaryIntrinsic(llvm::Intrinsic::bswap, source())), true;
  }

  llvm::Type* type() { return builder_.getIntNTy(bits_); }
  llvm::Value* source() { return operands_.read(places_.front(), bits_); }
  llvm::AtomicOrdering lockedOrder() const {
    return operands_.order(llvm::AtomicOrdering::SequentiallyConsistent);
  }

  llvm::Value* apply(Update operation, llvm::Value* old, llvm::Value* operand) {
    switch (operation) {
      case Update::Add: return builder_.CreateAdd(old, operand);
      case Update::Sub: return builder_.CreateSub(old, operand);
      case Update::And: return builder_.CreateAnd(old, operand);
      case Update::Or: return builder_.CreateOr(old, operand);
      case Update::Xor: return builder_.CreateXor(old, operand);
      default: return operand;
    }
  }

  /// Changes the last operand, and gives what it was. Without `lock`, that is a load and a store.
  llvm::Value* update(Update operation, llvm::Value* operand) {
    const Place& target = places_.back();
    if (isLocked_ && target.kind == Place::Kind::Memory)
      return builder_.CreateAtomicRMW(operation, target.value, operand, llvm::Align(bits_ / 8),
                                      lockedOrder());
    llvm::Value* old = operands_.read(target, bits_);
    operands_.write(target, apply(operation, old, operand));
    return old;
  }

  /// An `update` that sets the flags.
  llvm::Value* calculate(Update operation, llvm::Value* operand) {
    llvm::Value* old = update(operation, operand);
    return setFlags(operation, old, operand), old;
  }

  void setFlags(Update operation, llvm::Value* old, llvm::Value* operand) {
    llvm::Value* result = apply(operation, old, operand);
    X86Operands::Flags& flags = operands_.flags;
    flags = {builder_.CreateIsNull(result), builder_.CreateIsNeg(result), builder_.getFalse(),
             builder_.getFalse()};
    if (operation != Update::Add && operation != Update::Sub) return;
    const bool adds = operation == Update::Add;
    if (!adds) flags.zero = builder_.CreateICmpEQ(old, operand);
    flags.carry = adds ? builder_.CreateICmpULT(result, old) : builder_.CreateICmpULT(old, operand);
    flags.overflow =
        builder_.CreateXor(adds ? builder_.CreateICmpSLT(result, old) : builder_.CreateICmpSGT(result, old),
                           builder_.CreateIsNeg(operand));
  }

  /// No atomic operation negates, so under `lock` the runtime's loop of compare-exchanges does.
  void negate() {
    const Place& target = places_.back();
    const bool isAtomic = isLocked_ && target.kind == Place::Kind::Memory;
    llvm::Value* old =
        isAtomic ? emitCall(builder_, "negate" + llvm::Twine(bits_), {target.value}, type()) : source();
    if (!isAtomic) operands_.write(target, builder_.CreateNeg(old));
    setFlags(Update::Sub, llvm::Constant::getNullValue(type()), old);
  }

  /// In memory, the number of the bit may reach beyond the first word.
  void changeBit(char how) {
    llvm::Value* number = source();
    if (Place& target = places_.back();
        target.kind == Place::Kind::Memory && places_[0].kind != Place::Kind::Immediate)
      target.value =
          builder_.CreateGEP(type(), target.value, builder_.CreateAShr(number, llvm::Log2_32(bits_)));
    llvm::Value* bit =
        builder_.CreateShl(llvm::ConstantInt::get(type(), 1), builder_.CreateAnd(number, bits_ - 1));
    llvm::Value* old = how == 'r' ? update(Update::And, builder_.CreateNot(bit))
                                  : update(how == 's' ? Update::Or : Update::Xor, bit);
    operands_.flags = {.carry = builder_.CreateIsNotNull(builder_.CreateAnd(old, bit))};
  }

  /// Gives what it found.
  llvm::Value* exchangeIfEqual(llvm::Value* expected, llvm::Value* wanted) {
    if (!isLocked_ || places_.back().kind != Place::Kind::Memory) {
      if (wanted->getType()->getIntegerBitWidth() > 64) throw NotUnderstood{};
      llvm::Value* found = operands_.read(places_.back(), wanted->getType()->getIntegerBitWidth());
      operands_.flags = {.zero = builder_.CreateICmpEQ(found, expected)};
      return operands_.write(places_.back(), builder_.CreateSelect(operands_.flags.zero, wanted, found)),
             found;
    }
    llvm::Value* both = builder_.CreateAtomicCmpXchg(places_.back().value, expected, wanted,
                                                     llvm::Align(wanted->getType()->getIntegerBitWidth() / 8),
                                                     lockedOrder(), lockedOrder());
    operands_.flags = {.zero = builder_.CreateExtractValue(both, 1)};
    return builder_.CreateExtractValue(both, 0);
  }

  void compareExchange() {
    const Place accumulator = X86Operands::named("ax");
    operands_.write(accumulator, exchangeIfEqual(operands_.read(accumulator, bits_), source()));
  }

  void compareExchangePair(unsigned half) {
    const auto pair = [&](const char* high, const char* low) {
      const auto part = [&](const char* name) {
        return builder_.CreateZExt(operands_.read(X86Operands::named(name), half),
                                   builder_.getIntNTy(2 * half));
      };
      return builder_.CreateOr(builder_.CreateShl(part(high), half), part(low));
    };
    writePair(exchangeIfEqual(pair("dx", "ax"), pair("cx", "bx")), half);
  }

  void writePair(llvm::Value* both, unsigned half) {
    operands_.write(X86Operands::named("ax"), builder_.CreateTrunc(both, builder_.getIntNTy(half)));
    operands_.write(X86Operands::named("dx"),
                    builder_.CreateTrunc(builder_.CreateLShr(both, half), builder_.getIntNTy(half)));
  }

  llvm::IRBuilder<>& builder_;
  X86Operands operands_;
  // Of the current instruction.
  std::vector<Place> places_;
  unsigned bits_ = 0;
  bool isLocked_ = false;
};

}  // namespace

void translateX86(llvm::CallInst& call) {
  const auto& assembly = *llvm::cast<llvm::InlineAsm>(call.getCalledOperand());
  if (!llvm::Triple(call.getModule()->getTargetTriple()).isX86() ||
      assembly.getDialect() != llvm::InlineAsm::AD_ATT)
    return;
  const llvm::Instruction* before = call.getPrevNode();
  llvm::IRBuilder<> builder(&call);
  try {
    if (llvm::Value* result =
            Translation(call, builder).run(llvm::StringRef(assembly.getAsmString()).lower(), call.getType()))
      call.replaceAllUsesWith(result);
    call.eraseFromParent();
  } catch (const NotUnderstood&) {
    while (call.getPrevNode() != before) call.getPrevNode()->eraseFromParent();
  }
}

llvm::Value* emitCycleCount(llvm::IRBuilder<>& builder) {
  return emitCall(builder, "cycles", {}, builder.getInt64Ty());
}

llvm::Value* emitThreadPointer(llvm::IRBuilder<>& builder, llvm::Value* offset) {
  return emitCall(builder, "thread_pointer", {offset}, builder.getInt64Ty());
}

}  // namespace fencepost::source
