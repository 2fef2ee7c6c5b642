#include "frontend/passes/assembly.hpp"

#include <llvm/ADT/StringExtras.h>
#include <llvm/IR/InlineAsm.h>
#include <llvm/IR/InstIterator.h>
#include <llvm/Support/Regex.h>

#include "frontend/passes/tags.hpp"
#include "frontend/passes/x86.hpp"

namespace fencepost::source {
namespace {

/// In lower case, without comments, white space and separators.
std::string squeezed(llvm::StringRef text) {
  std::string result;
  for (const llvm::StringRef line : llvm::split(text, '\n')) {
    if (line.ltrim().starts_with("#")) continue;
    for (const char c : line) {
      if (!llvm::isSpace(c) && c != ';') result += llvm::toLower(c);
    }
  }
  return result;
}

bool matches(const std::string& text, llvm::StringRef pattern) {
  return llvm::Regex(("^(" + pattern + ")$").str()).match(text);
}

/// Is `operand` a local that is there only for `call` to lock?
bool isDummy(const llvm::Value& operand, const llvm::CallBase& call) {
  return llvm::isa<llvm::AllocaInst>(operand) && llvm::all_of(operand.users(), [&](const llvm::User* user) {
           return user == &call || llvm::cast<llvm::Instruction>(user)->isLifetimeStartOrEnd() ||
                  (llvm::isa<llvm::StoreInst>(user) && user->getOperand(1) == &operand);
         });
}

/// The value of operand number `wanted`, if that is an input in a register.
llvm::Value* inputOf(llvm::CallBase& call, const llvm::InlineAsm::ConstraintInfoVector& constraints,
                     int wanted, llvm::IRBuilder<>& builder) {
  unsigned argument = 0;
  for (int i = 0; i < wanted; ++i) argument += constraints[static_cast<std::size_t>(i)].hasArg() ? 1U : 0U;
  if (wanted < 0 || argument >= call.arg_size()) return nullptr;
  llvm::Value* given = call.getArgOperand(argument);
  return constraints[static_cast<std::size_t>(wanted)].isIndirect
             ? builder.CreateLoad(call.getParamElementType(argument), given)
             : given;
}

/// Stores `value` to output number `index`. All outputs are in memory.
void storeTied(llvm::CallBase& call, unsigned index, llvm::Value& value, llvm::IRBuilder<>& builder) {
  llvm::Type* type = call.getParamElementType(index);
  const bool converts = value.getType()->isIntOrPtrTy() && type->isIntegerTy();
  builder.CreateStore(
      converts
          ? builder.CreateZExtOrTrunc(
                builder.CreatePtrToInt(&value, value.getType()->isPointerTy() ? type : value.getType()), type)
          : &value,
      call.getArgOperand(index));
}

void replaceStatement(llvm::CallInst& call) {
  const auto& assembly = *llvm::cast<llvm::InlineAsm>(call.getCalledOperand());
  const std::string text = squeezed(assembly.getAsmString());
  const llvm::InlineAsm::ConstraintInfoVector constraints = assembly.ParseConstraints();
  llvm::IRBuilder<> builder(&call);
  llvm::Type* type = call.getType();
  llvm::Value* result = nullptr;
  if (matches(text, "(pause|(rep)?nop|yield|isb)*")) {
    // An operand that is both read and written keeps its value.
    const auto output = llvm::find_if(constraints, [](const auto& each) {
      return each.Type == llvm::InlineAsm::isOutput && !each.isIndirect;
    });
    for (const auto& [index, each] : llvm::enumerate(constraints)) {
      if (each.isIndirect && each.hasMatchingInput() && output == constraints.end())
        storeTied(call, static_cast<unsigned>(index),
                  *inputOf(call, constraints, each.MatchingInput, builder), builder);
    }
    if (output != constraints.end()) result = inputOf(call, constraints, output->MatchingInput, builder);
  } else if (matches(text,
                     R"(mfence|dmb(ish|sy)?|dsbsy|lock(add|or)[bwlq]?\$\$0(x0)?,(-?[0-9]+)?\(%+[re]sp\))")) {
    if (type->isVoidTy()) builder.CreateFence(llvm::AtomicOrdering::SequentiallyConsistent);
  } else if (matches(text, R"(lock(not[bwlq]|(add|or)[bwlq]\$\$0,)\$\{?0\}?)") && type->isVoidTy() &&
             !call.arg_empty() && isDummy(*call.getArgOperand(0), call)) {
    builder.CreateFence(llvm::AtomicOrdering::SequentiallyConsistent);
  } else if (matches(text, R"((rep)?(bs[fr]|[lt]zcnt)[lq]?\$\{?1(:[kq])?\}?,\$\{?0(:[kq])?\}?)") &&
             type->isIntegerTy()) {
    llvm::Value* source = inputOf(call, constraints, 1, builder);
    if (source == nullptr || !source->getType()->isIntegerTy()) return;
    const llvm::StringRef name = text;
    const bool downwards = name.contains("bsr") || name.contains("lzcnt");
    result = builder.CreateBinaryIntrinsic(downwards ? llvm::Intrinsic::ctlz : llvm::Intrinsic::cttz, source,
                                           builder.getFalse());
    if (name.contains("bsr"))
      result = builder.CreateSub(
          llvm::ConstantInt::get(source->getType(), source->getType()->getIntegerBitWidth() - 1), result);
    // A scan of 0 leaves its destination as it was.
    result = builder.CreateSExtOrTrunc(result, type);
    if (llvm::Value* old = inputOf(call, constraints, constraints.front().MatchingInput, builder);
        old != nullptr && name.contains("bs") && old->getType() == type)
      result = builder.CreateSelect(builder.CreateIsNull(source), old, result);
  } else if (matches(text, R"(mrs\$\{?0\}?,tpidr(ro)?_el0)") && type->isIntOrPtrTy()) {
    result = builder.CreateBitOrPointerCast(emitThreadPointer(builder, builder.getInt64(0)), type);
  } else {
    return translateX86(call);
  }
  if (!type->isVoidTy() && (result == nullptr || result->getType() != type)) return;
  if (result != nullptr) call.replaceAllUsesWith(result);
  call.eraseFromParent();
}

void replaceBuiltin(llvm::CallInst& call) {
  const llvm::StringRef name = calledName(call);
  llvm::IRBuilder<> builder(&call);
  llvm::Value* result = nullptr;
  if (name == "llvm.x86.rdtsc" || name == "llvm.readcyclecounter") {
    result = emitCycleCount(builder);
  } else if (name == "llvm.x86.rdtscp") {
    result =
        builder.CreateInsertValue(llvm::Constant::getNullValue(call.getType()), emitCycleCount(builder), 0);
  } else if (name.starts_with("llvm.thread.pointer")) {
    result = builder.CreateIntToPtr(emitThreadPointer(builder, builder.getInt64(0)), call.getType());
  } else {
    return;
  }
  call.replaceAllUsesWith(result);
  call.eraseFromParent();
}

}  // namespace

void replaceAssembly(llvm::Module& module) {
  for (llvm::Function& function : module) {
    for (llvm::Instruction& instruction : llvm::make_early_inc_range(llvm::instructions(function))) {
      if (auto* call = llvm::dyn_cast<llvm::CallInst>(&instruction))
        call->isInlineAsm() ? replaceStatement(*call) : replaceBuiltin(*call);
    }
  }
}

}  // namespace fencepost::source
