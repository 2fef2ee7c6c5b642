#include "frontend/passes/printing.hpp"

#include <llvm/Analysis/ValueTracking.h>
#include <llvm/IR/DebugInfoMetadata.h>
#include <llvm/IR/Module.h>
#include <llvm/Transforms/Utils/Local.h>

#include "frontend/passes/tags.hpp"

namespace fencepost::source {
namespace {

constexpr llvm::StringLiteral outputFlag = "__fencepost_keeps_output";

/// What a format does with the arguments of a call.
struct FormatUse {
  struct Text {
    llvm::Value* pointer;
    llvm::Value* precision;  ///< Null if there is none.
  };
  std::vector<Text> texts;
  bool matches = true;
};

/// Nothing if the format needs the runtime's full treatment. The arguments begin at number `next`.
std::optional<FormatUse> useOf(llvm::StringRef format, const llvm::CallBase& call, unsigned next) {
  FormatUse use;
  const auto take = [&](bool (*fits)(const llvm::Type&)) {
    llvm::Value* argument = next < call.arg_size() ? call.getArgOperand(next++) : nullptr;
    use.matches = use.matches && argument != nullptr && fits(*argument->getType());
    return argument;
  };
  const auto number = [&]() -> llvm::Value* {
    if (format.consume_front("*")) return take([](const llvm::Type& type) { return type.isIntegerTy(); });
    unsigned value = 0;
    format.consumeInteger(10, value);
    return llvm::ConstantInt::get(llvm::Type::getInt64Ty(call.getContext()), value);
  };
  while (format.contains('%')) {
    format = format.split('%').second.ltrim("-+ #0'");
    number();
    llvm::Value* precision = format.consume_front(".") ? number() : nullptr;
    if (format.starts_with("ls") || format.starts_with("$")) return std::nullopt;
    format = format.ltrim("hljztLq");
    const char letter = format.empty() ? '?' : format.front();
    format = format.substr(1);
    if (letter == 'n') return std::nullopt;
    if (letter == 's') {
      use.texts.push_back({take([](const llvm::Type& type) { return type.isPointerTy(); }), precision});
    } else if (llvm::StringRef("diouxXcp").contains(letter)) {
      take([](const llvm::Type& type) { return type.isIntOrPtrTy(); });
    } else if (llvm::StringRef("aAeEfFgG").contains(letter)) {
      take([](const llvm::Type& type) { return type.isFloatingPointTy(); });
    } else if (letter != '%' && letter != 'm') {
      use.matches = false;
    }
  }
  return use;
}

}  // namespace

bool prints(const llvm::Module& module) {
  for (const llvm::StringRef name :
       {"printf", "vprintf", "fprintf", "vfprintf", "puts", "fputs", "putchar", "putc", "fputc", "fwrite",
        "write", "_ZSt4cout", "_ZSt4cerr", "_ZSt4clog"}) {
    const llvm::GlobalValue* symbol = module.getNamedValue(name);
    if (symbol != nullptr && symbol->isDeclaration() &&
        llvm::any_of(symbol->users(), [](const llvm::User* user) {
          const auto* instruction = llvm::dyn_cast<llvm::Instruction>(user);
          const llvm::DISubprogram* function =
              instruction == nullptr ? nullptr : instruction->getFunction()->getSubprogram();
          return function == nullptr || !function->getFilename().starts_with("/usr/");
        }))
      return true;
  }
  return false;
}

void setOutput(llvm::Module& module, Output output) {
  llvm::IntegerType* byte = llvm::Type::getInt8Ty(module.getContext());
  auto* flag = llvm::cast<llvm::GlobalVariable>(module.getOrInsertGlobal(outputFlag, byte));
  flag->setConstant(true);
  flag->setInitializer(llvm::ConstantInt::get(byte, output == Output::Kept ? 1 : 0));
}

bool keepsOutput(const llvm::Module& module) {
  return module.getNamedGlobal(outputFlag)->getInitializer()->isOneValue();
}

void emitStringRead(llvm::IRBuilder<>& builder, llvm::Value* text, llvm::Value* most) {
  // A negative precision means none, and becomes a huge one.
  emitCall(builder, "read_string",
           {text, most == nullptr ? builder.getInt64(~std::uint64_t{0})
                                  : builder.CreateSExtOrTrunc(most, builder.getInt64Ty())});
}

bool reduceToReads(llvm::CallBase& call) {
  const llvm::StringRef name = calledName(call);
  const unsigned first = name == "fprintf" ? 1 : 0;
  const bool formats = name == "printf" || name == "fprintf";
  if ((!formats && name != "puts" && name != "fputs") || !call.use_empty() || call.arg_size() <= first ||
      !calleeOf(call)->hasFnAttribute(tag::runtime) || !call.getArgOperand(first)->getType()->isPointerTy())
    return false;
  if (keepsOutput(*call.getModule()) ||
      call.getModule()->getNamedGlobal("__fencepost_watches_streams")->getInitializer()->isOneValue())
    return false;
  std::optional<FormatUse> use = FormatUse{{{call.getArgOperand(0), nullptr}}};
  if (llvm::StringRef format; formats)
    use = llvm::getConstantStringInfo(call.getArgOperand(first), format) ? useOf(format, call, first + 1)
                                                                         : std::nullopt;
  if (!use) return false;
  llvm::IRBuilder<> builder(&call);
  emitCheck(builder, builder.getInt1(use->matches), ErrorKind::InvalidFormat);
  for (const FormatUse::Text& text : use->texts) {
    if (use->matches) emitStringRead(builder, text.pointer, text.precision);
  }
  auto* invoke = llvm::dyn_cast<llvm::InvokeInst>(&call);
  (invoke == nullptr ? &call : llvm::changeToCall(invoke))->eraseFromParent();
  return true;
}

}  // namespace fencepost::source
