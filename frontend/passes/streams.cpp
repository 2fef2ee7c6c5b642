#include "frontend/passes/streams.hpp"

#include "frontend/passes/bodies.hpp"
#include "frontend/passes/printing.hpp"

namespace fencepost::source {
namespace {

/// Makes `function` run what `emit` makes and return, if its stream is a standard one.
template <class Emit>
void divertStandard(llvm::Function& function, Emit emit) {
  llvm::BasicBlock& entry = function.getEntryBlock();
  llvm::BasicBlock* own = entry.splitBasicBlock(entry.getFirstNonPHIOrDbgOrAlloca());
  llvm::BasicBlock* standard = llvm::BasicBlock::Create(function.getContext(), "", &function);
  entry.getTerminator()->eraseFromParent();
  llvm::IRBuilder<> builder(&entry);
  builder.CreateCondBr(emitCall(builder, "is_standard", {function.getArg(0)}, builder.getInt1Ty()), standard,
                       own);
  builder.SetInsertPoint(standard);
  emit(builder);
  builder.CreateRet(function.getArg(0));
}

/// Is it a manipulator, or a member of a stream that changes its format?
bool changesFormat(const llvm::Function& function) {
  const llvm::StringRef name = function.getName();
  if (name.starts_with("_ZStls")) return name.contains("_Set") || name.contains("_Resetiosflags");
  // The library calls these itself, for output.
  if (name == "_ZNSt8ios_base5widthEl" ||
      (name.starts_with("_ZNSt9basic_ios") && (name.contains("8setstate") || name.contains("5clear")))) {
    return llvm::any_of(function.users(), [](const llvm::User* user) {
      const auto* call = llvm::dyn_cast<llvm::Instruction>(user);
      return call == nullptr || !call->getFunction()->getName().ltrim("_ZNK").starts_with("S");
    });
  }
  return name.starts_with("_ZNSt8ios_base4setf") || name.starts_with("_ZNSt8ios_base6unsetf") ||
         name.starts_with("_ZNSt8ios_base5flags") || name.starts_with("_ZNSt8ios_base9precision") ||
         (name.starts_with("_ZNSt9basic_ios") && (name.ends_with("4fillEc") || name.contains("7copyfmt")));
}

}  // namespace

StandardOutput::StandardOutput(const llvm::Module& module)
    : isKept_(keepsOutput(module)),
      hasOwnStreams_(mentions(
          module,
          {"_ZNSt8ios_baseC2Ev", "_ZNSt9basic_iosIcSt11char_traitsIcEE5rdbufEPSt15basic_streambufIcS1_E",
           "_ZNSolsEPSt15basic_streambufIcSt11char_traitsIcEE"})),
      changesFormats_(llvm::any_of(module, changesFormat)) {}

void StandardOutput::substitute(llvm::Function& function, const LibraryName& name) const {
  const bool isMember =
      name.context == "std::ostream" || name.context == "std::basic_ostream<char, std::char_traits<char>>";
  llvm::StringRef operand = name.parameters;
  if (isKept_ || (!isMember && !operand.consume_front("(std::ostream&") &&
                  !operand.consume_front("(std::basic_ostream<char, std::char_traits<char>>&")))
    return;
  const bool takesBytes =
      name.base == "write" || name.base == "__ostream_insert" || name.base == "__put_character_sequence";
  const bool takesNothing =
      name.base == "put" || name.base == "flush" || name.base == "endl" || name.base == "ends";
  // The library's own code for strings and smart pointers leads to the others, and so does that for a
  // temporary stream.
  const bool inserts = name.base == "operator<<" && function.arg_size() >= 2 && !operand.starts_with("&") &&
                       !operand.contains("streambuf") &&
                       (isMember || !(operand.contains("string") || operand.contains("_ptr<") ||
                                      operand.contains("_Put_time")));
  // libc++ keeps the state of its streams in its binary.
  const bool manipulates =
      inserts && !function.getName().contains("St3__1") &&
      (operand.contains("(*)") || operand.contains("std::_Set") || operand.contains("std::_Reset"));
  if ((!takesBytes && !takesNothing && !inserts) || !function.getReturnType()->isPointerTy() ||
      (manipulates && !function.isDeclaration()))
    return;
  const std::uint64_t referred = inserts ? function.getParamDereferenceableBytes(1) : 0;
  const auto read = [&](llvm::IRBuilder<>& builder) {
    emitCall(builder, "begin_output",
             {function.getArg(0), builder.getInt1(changesFormats_ && !takesNothing && name.base != "write")});
    if (takesBytes) {
      emitCall(builder, "read_bytes", {function.getArg(1), function.getArg(2)});
    } else if (inserts && operand.ends_with("char const*)")) {
      emitStringRead(builder, function.getArg(1));
    } else if (referred != 0) {
      emitCall(builder, "read_bytes", {function.getArg(1), builder.getInt64(referred)});
    }
  };
  if (!hasOwnStreams_) return redefine(function, read);
  if (!function.isDeclaration()) divertStandard(function, read);
}

}  // namespace fencepost::source
