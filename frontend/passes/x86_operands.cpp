#include "frontend/passes/x86_operands.hpp"

#include <llvm/ADT/StringSwitch.h>
#include <llvm/IR/InlineAsm.h>

#include "frontend/passes/x86.hpp"

namespace fencepost::source {
namespace {

using Kind = X86Operands::Place::Kind;

/// `ax` and 32 for `eax`.
X86Operands::Place registerNamed(llvm::StringRef name) {
  unsigned bits = name.size() == 2 ? 16 : name.starts_with("e") ? 32 : 64;
  std::string own = name.take_back(2).str();
  if (name.size() == 2 && name.back() == 'l') bits = 8, own.back() = 'x';
  if (!llvm::is_contained({"ax", "bx", "cx", "dx", "si", "di"}, llvm::StringRef(own))) throw NotUnderstood{};
  return {.name = own, .bits = bits};
}

unsigned bitsOf(llvm::Type* type) {
  return type->isPointerTy() ? 64 : static_cast<unsigned>(type->getPrimitiveSizeInBits().getFixedValue());
}

}  // namespace

X86Operands::X86Operands(llvm::CallInst& call, llvm::IRBuilder<>& builder) : builder_(builder) {
  unsigned argument = 0;
  for (const auto& constraint : llvm::cast<llvm::InlineAsm>(call.getCalledOperand())->ParseConstraints()) {
    if (constraint.Codes.empty()) throw NotUnderstood{};
    const llvm::StringRef code = constraint.Codes.front();
    if (constraint.Type == llvm::InlineAsm::isClobber) {
      clobbersMemory_ = clobbersMemory_ || code == "{memory}";
      continue;
    }
    if (constraint.isIndirect) {
      numbered_.push_back({.kind = Kind::Memory,
                           .value = call.getArgOperand(argument),
                           .bits = bitsOf(call.getParamElementType(argument)),
                           .isScratch = constraint.Codes.size() > 1});
      ++argument;
      continue;
    }
    Place place = named(code.starts_with("{@cc") ? code.trim("{}").str()
                        : code.starts_with("{")  ? registerNamed(code.trim("{}")).name
                                                 : std::to_string(numbered_.size()));
    if (std::size_t tied = 0; !code.getAsInteger(10, tied)) place = numbered_.at(tied);
    llvm::Type* type = call.getType();
    if (constraint.Type == llvm::InlineAsm::isOutput) {
      if (type->isStructTy()) type = type->getStructElementType(static_cast<unsigned>(outputs_.size()));
      outputs_.push_back(place.name);
      // Any value would do for one that is read before it is written.
      if (!code.starts_with("{@cc")) registers_[place.name] = builder.getInt64(0);
    } else {
      type = call.getArgOperand(argument)->getType();
    }
    place.bits = bitsOf(type);
    if (code == "A" || place.bits == 0 || place.bits > 64 || place.kind != Kind::Register)
      throw NotUnderstood{};
    if (constraint.Type == llvm::InlineAsm::isInput) {
      llvm::Value* given =
          builder.CreateBitOrPointerCast(call.getArgOperand(argument++), builder.getIntNTy(place.bits));
      // A constant may become an immediate, which is extended by its sign.
      registers_[place.name] =
          builder.CreateIntCast(given, builder.getInt64Ty(), llvm::isa<llvm::Constant>(given));
    }
    numbered_.push_back(place);
  }
}

X86Operands::Place X86Operands::parse(llvm::StringRef text) {
  std::int64_t number = 0;
  if (text.consume_front("%fs:")) {
    if (!text.getAsInteger(0, number))
      return {.kind = Kind::ThreadBlock, .value = builder_.getInt64(static_cast<std::uint64_t>(number))};
    const Place offset = parse(text);
    if (offset.kind != Kind::Memory) throw NotUnderstood{};
    return {.kind = Kind::ThreadBlock, .value = builder_.CreatePtrToInt(offset.value, builder_.getInt64Ty())};
  }
  if (text.consume_back(")")) {
    const auto [offset, base] = text.split('(');
    if (!offset.empty() && offset.getAsInteger(0, number)) throw NotUnderstood{};
    llvm::Value* pointer = builder_.CreateIntToPtr(read(parse(base), 64), builder_.getPtrTy());
    return {.kind = Kind::Memory,
            .value = builder_.CreateConstGEP1_64(builder_.getInt8Ty(), pointer,
                                                 static_cast<std::uint64_t>(number))};
  }
  if (text.consume_front("$$")) {
    if (text.getAsInteger(0, number)) throw NotUnderstood{};
    return {.kind = Kind::Immediate, .value = builder_.getInt64(static_cast<std::uint64_t>(number))};
  }
  if (text.consume_front("%")) return registerNamed(text);
  const auto [digits, modifier] = text.trim("${}").split(':');
  std::size_t index = 0;
  if (!text.starts_with("$") || digits.getAsInteger(10, index) || index >= numbered_.size())
    throw NotUnderstood{};
  Place place = numbered_[index];
  place.bits = llvm::StringSwitch<unsigned>(modifier)
                   .Case("b", 8)
                   .Case("w", 16)
                   .Case("k", 32)
                   .Case("q", 64)
                   .Case("", place.bits)
                   .Default(0);
  if (place.bits == 0 && !modifier.empty()) throw NotUnderstood{};
  return place;
}

llvm::Value* X86Operands::read(const Place& place, unsigned bits) {
  llvm::Type* type = builder_.getIntNTy(bits);
  if (place.kind == Kind::Memory) {
    llvm::LoadInst* load = builder_.CreateAlignedLoad(type, place.value, llvm::Align(bits / 8));
    if (!place.isScratch) load->setAtomic(order(llvm::AtomicOrdering::SequentiallyConsistent));
    return load;
  }
  llvm::Value* value = place.kind == Kind::Register ? registers_[place.name] : place.value;
  if (value == nullptr) throw NotUnderstood{};
  return builder_.CreateTrunc(place.kind == Kind::ThreadBlock ? emitThreadPointer(builder_, value) : value,
                              type);
}

void X86Operands::write(const Place& place, llvm::Value* value) {
  const unsigned bits = value->getType()->getIntegerBitWidth();
  if (place.kind == Kind::Memory) {
    llvm::StoreInst* store = builder_.CreateAlignedStore(value, place.value, llvm::Align(bits / 8));
    if (!place.isScratch) store->setAtomic(order(llvm::AtomicOrdering::Release));
    return;
  }
  if (place.kind != Kind::Register) throw NotUnderstood{};
  llvm::Value*& held = registers_[place.name];
  value = builder_.CreateZExt(value, builder_.getInt64Ty());
  // A write of one or two bytes leaves the others.
  held = bits >= 32 || held == nullptr
             ? value
             : builder_.CreateOr(builder_.CreateAnd(held, ~std::uint64_t{0} << bits), value);
}

llvm::Value* X86Operands::condition(llvm::StringRef code) {
  if (code.consume_front("n")) return builder_.CreateNot(condition(code));
  if (code == "a" || code == "g") return builder_.CreateNot(condition(code == "a" ? "be" : "le"));
  if (code == "ae" || code == "ge") return builder_.CreateNot(condition(code == "ae" ? "b" : "l"));
  if (code == "be" || code == "le") return builder_.CreateOr(condition(code.take_front()), condition("z"));
  if (code == "l") return builder_.CreateXor(condition("s"), condition("o"));
  llvm::Value* flag = code == "z" || code == "e"   ? flags.zero
                      : code == "c" || code == "b" ? flags.carry
                      : code == "s"                ? flags.sign
                      : code == "o"                ? flags.overflow
                                                   : nullptr;
  if (flag == nullptr) throw NotUnderstood{};
  return flag;
}

llvm::Value* X86Operands::result(llvm::Type* type) {
  const auto output = [&](unsigned index, llvm::Type* wanted) {
    llvm::StringRef name = outputs_.at(index);
    llvm::Value* value = name.consume_front("@cc")
                             ? builder_.CreateZExt(condition(name), builder_.getIntNTy(bitsOf(wanted)))
                             : read(named(name.str()), bitsOf(wanted));
    return builder_.CreateBitOrPointerCast(value, wanted);
  };
  if (!type->isStructTy()) return type->isVoidTy() ? nullptr : output(0, type);
  llvm::Value* whole = llvm::PoisonValue::get(type);
  for (unsigned i = 0; i < type->getStructNumElements(); ++i)
    whole = builder_.CreateInsertValue(whole, output(i, type->getStructElementType(i)), i);
  return whole;
}

}  // namespace fencepost::source
