#include "frontend/lowering/symbols.hpp"

#include <llvm/Demangle/Demangle.h>
#include <llvm/IR/Operator.h>
#include <llvm/Support/raw_ostream.h>

#include "frontend/passes/tags.hpp"

namespace fencepost::source {

using llvm::dyn_cast;
using llvm::isa;

namespace {

/// Might another thread get hold of `pointer`? A function's code is looked at before it is simplified.
bool escapes(const llvm::Value& pointer) {
  return llvm::any_of(pointer.uses(), [](const llvm::Use& use) {
    const llvm::User* user = use.getUser();
    if (isa<llvm::GEPOperator>(user) || calledName(*user).starts_with("llvm.threadlocal"))
      return escapes(*user);
    return isa<llvm::StoreInst>(user) ? use.getOperandNo() == 0 : !isa<llvm::LoadInst>(user);
  });
}

}  // namespace

std::string readableName(const llvm::GlobalValue& symbol) { return llvm::demangle(symbol.getName().str()); }

llvm::APInt bitsOf(const llvm::Constant& wide) {
  if (const auto* real = dyn_cast<llvm::ConstantFP>(&wide)) return real->getValueAPF().bitcastToAPInt();
  if (const auto* integer = dyn_cast<llvm::ConstantInt>(&wide)) return integer->getValue();
  llvm::APInt bits(static_cast<unsigned>(wide.getType()->getPrimitiveSizeInBits().getFixedValue()), 0);
  if (isa<llvm::UndefValue>(wide)) return bits;
  if (const auto* cast = dyn_cast<llvm::ConstantExpr>(&wide);
      cast != nullptr && cast->getOpcode() == llvm::Instruction::BitCast)
    return bitsOf(*cast->getOperand(0));
  if (!wide.getType()->isVectorTy() || bits.getBitWidth() == 0 || isa<llvm::ConstantExpr>(wide))
    throw NotModelled("this kind of constant");
  for (unsigned i = 0; const llvm::Constant* element = wide.getAggregateElement(i); ++i)
    bits.insertBits(bitsOf(*element), i * wide.getType()->getScalarSizeInBits());
  return bits;
}

NumberType numberTypeOf(const llvm::Type& type) {
  if (type.isPointerTy() || type.isDoubleTy()) return {};
  if (type.isFloatTy() || (type.isVectorTy() && !type.isPtrOrPtrVectorTy() && !isWide(type)))
    return {.bits = static_cast<std::uint8_t>(type.getPrimitiveSizeInBits().getFixedValue())};
  if (type.isIntegerTy() && type.getIntegerBitWidth() <= 64) {
    return {.bits = static_cast<std::uint8_t>(type.getIntegerBitWidth()), .isSigned = !type.isIntegerTy(1)};
  }
  if (type.isIntegerTy()) throw NotModelled("this use of an integer that is wider than 8 bytes");
  if (type.isVectorTy())
    throw NotModelled("this use of a vector", "turn SIMD code off, with its library's macro");
  throw NotModelled("this floating-point type", "use double");
}

void Symbols::placeHugeVariables(const llvm::Module& module) {
  for (const llvm::GlobalVariable& variable : module.globals()) {
    const Value size =
        variable.isDeclaration() ? 0 : layout_.getTypeAllocSize(variable.getValueType()).getFixedValue();
    if (size > Address::maxLargeSize && size <= Address::maxObjectSize && !variable.isThreadLocal() &&
        program_.globals.size() < Address::hugeGlobals)
      addressOf(variable);
  }
}

Address Symbols::addressOf(const llvm::GlobalValue& symbol) {
  if (const auto* alias = dyn_cast<llvm::GlobalAlias>(&symbol)) return {valueOf(*alias->getAliasee())};
  if (const auto known = addresses_.find(&symbol); known != addresses_.end()) return known->second;
  if (const auto* function = dyn_cast<llvm::Function>(&symbol)) {
    const FunctionId id = program_.declareFunction(readableName(symbol));
    functions_.push_back({symbol.getParent()->getFunction(function->getName()), id});
    return addresses_[&symbol] = program_.functions[id].address;
  }
  const auto* variable = dyn_cast<llvm::GlobalVariable>(&symbol);
  if (variable == nullptr) throw NotModelled("the symbol '" + readableName(symbol) + "'");
  Global global{.name = readableName(symbol),
                .constant = variable->isConstant(),
                .external = variable->isDeclaration(),
                .hasFiniteLifetime = variable->isThreadLocal()
                                         ? !variable->hasAttribute(tag::runtime) && escapes(*variable)
                                         : variable->hasAttribute(tag::hasFiniteLifetime)};
  if (!global.external) global.size = layout_.getTypeAllocSize(variable->getValueType()).getFixedValue();
  if (global.size > Address::maxObjectSize)
    throw NotModelled("a variable of over 64 MiB, such as '" + global.name + "',");
  if (global.size > Address::maxLargeSize &&
      (variable->isThreadLocal() || program_.globals.size() >= Address::hugeGlobals))
    throw NotModelled("a thread-local variable of 1 MiB or more, such as '" + global.name + "',");
  if (variable->isThreadLocal() && program_.globals.size() >= Address::threadLocals)
    throw NotModelled("a thread-local variable among this many globals");
  llvm::SmallVector<llvm::DIGlobalVariableExpression*, 1> described;
  variable->getDebugInfo(described);
  if (!described.empty() && !described.front()->getVariable()->getName().empty()) {
    global.name = described.front()->getVariable()->getName().str();
    global.shape = debug_.shapeOf(described.front()->getVariable()->getType());
  }
  if (!global.external) variables_.push_back(variable);
  const Alignment alignment{global.external ? Value{16} : layout_.getPreferredAlign(variable).value()};
  return addresses_[&symbol] = program_.addGlobal(std::move(global), alignment);
}

Value Symbols::valueOf(const llvm::Constant& constant) {
  const NumberType type = numberTypeOf(*constant.getType());
  if (constant.isNullValue() || isa<llvm::UndefValue>(constant)) return 0;
  if (const auto* integer = dyn_cast<llvm::ConstantInt>(&constant))
    return wrap(integer->getZExtValue(), type);
  if (const auto* real = dyn_cast<llvm::ConstantFP>(&constant))
    return real->getValueAPF().bitcastToAPInt().getZExtValue();
  if (constant.getType()->isVectorTy()) return bitsOf(constant).getZExtValue();
  if (const auto* symbol = dyn_cast<llvm::GlobalValue>(&constant)) return addressOf(*symbol).bits;
  const auto* expression = dyn_cast<llvm::ConstantExpr>(&constant);
  if (expression != nullptr && expression->isCast()) return wrap(valueOf(*expression->getOperand(0)), type);
  llvm::APInt offset(64, 0);
  if (const auto* element = dyn_cast<llvm::GEPOperator>(&constant);
      element != nullptr && element->accumulateConstantOffset(layout_, offset)) {
    return Address{valueOf(*llvm::cast<llvm::Constant>(element->getPointerOperand()))}
        .advanced(offset.getZExtValue())
        .bits;
  }
  throw NotModelled("this kind of constant");
}

void Symbols::write(const llvm::Constant& constant, Value offset, std::vector<Value>& bytes) {
  if (constant.isNullValue() || isa<llvm::UndefValue>(constant)) return;
  llvm::Type* type = constant.getType();
  if (auto* structure = dyn_cast<llvm::StructType>(type)) {
    for (unsigned i = 0; i < structure->getNumElements(); ++i) {
      write(*constant.getAggregateElement(i),
            offset + layout_.getStructLayout(structure)->getElementOffset(i), bytes);
    }
  } else if (type->isArrayTy()) {
    const Value stride = layout_.getTypeAllocSize(type->getArrayElementType()).getFixedValue();
    for (unsigned i = 0; i < type->getArrayNumElements(); ++i)
      write(*constant.getAggregateElement(i), offset + i * stride, bytes);
  } else if (isWide(*type)) {
    const llvm::APInt bits = bitsOf(constant);
    for (unsigned at = 0; at < bits.getBitWidth(); at += 64)
      write(*llvm::ConstantInt::get(type->getContext(),
                                    bits.extractBits(std::min(bits.getBitWidth() - at, 64U), at)),
            offset + at / 8, bytes);
  } else {
    const Value value = valueOf(constant);
    const Value size = layout_.getTypeStoreSize(type).getFixedValue();
    bytes.resize(std::max<std::size_t>(bytes.size(), offset + size));
    for (Value i = 0; i < size; ++i) bytes[offset + i] = value >> (8 * i) & 0xFFU;
  }
}

std::optional<Symbols::Pending> Symbols::nextFunction() {
  for (; !variables_.empty(); variables_.pop_front()) {
    const GlobalId id = addresses_.at(variables_.front()).global();
    try {
      std::vector<Value> bytes;
      write(*variables_.front()->getInitializer(), 0, bytes);
      program_.globals[id].initial = std::move(bytes);
    } catch (const NotModelled&) {
      program_.globals[id].external = true;
    }
  }
  if (functions_.empty()) return std::nullopt;
  const Pending next = functions_.front();
  functions_.pop_front();
  return next;
}

}  // namespace fencepost::source
