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

/// The library's own code for numbers needs its locales.
void substituteNumber(llvm::Function& function, llvm::StringRef operand) {
  llvm::Value* stream = function.getArg(0);
  llvm::Value* value = function.getArg(1);
  llvm::Type* type = value->getType();
  const bool isSigned = !operand.contains("unsigned") && !type->isIntegerTy(1);
  redefine(function, [&](llvm::IRBuilder<>& builder) {
    if (type->isPointerTy()) {
      emitCall(builder, "put_pointer", {stream, value});
    } else if (type->isFloatingPointTy()) {
      emitCall(builder, "put_real", {stream, builder.CreateFPCast(value, builder.getDoubleTy())});
    } else {
      emitCall(builder, "put_integer",
               {stream, builder.CreateIntCast(value, builder.getInt64Ty(), isSigned),
                builder.getInt64(type->getIntegerBitWidth()), builder.getInt1(isSigned)});
    }
  });
}

}  // namespace

void substituteOutput(llvm::Function& function, const LibraryName& name, bool hasOwnStreams) {
  const bool isMember =
      name.context == "std::ostream" || name.context == "std::basic_ostream<char, std::char_traits<char>>";
  llvm::StringRef operand = name.parameters;
  if (!isMember && !operand.consume_front("(std::ostream&") &&
      !operand.consume_front("(std::basic_ostream<char, std::char_traits<char>>&"))
    return;
  const bool takesBytes =
      name.base == "write" || name.base == "__ostream_insert" || name.base == "__put_character_sequence";
  const bool takesNothing =
      name.base == "put" || name.base == "flush" || name.base == "endl" || name.base == "ends";
  // The library's own code for strings and smart pointers leads to the others, and so does that for a
  // temporary stream.
  const bool inserts = name.base == "operator<<" && function.arg_size() >= 2 && !operand.starts_with("&") &&
                       (isMember || !(operand.contains("string") || operand.contains("_ptr<")));
  if ((!takesBytes && !takesNothing && !inserts) || !function.getReturnType()->isPointerTy()) return;
  const std::uint64_t referred = inserts ? function.getParamDereferenceableBytes(1) : 0;
  const auto read = [&](llvm::IRBuilder<>& builder) {
    if (takesBytes) {
      emitCall(builder, "read_bytes", {function.getArg(1), function.getArg(2)});
    } else if (inserts && isMember && operand.contains("ostream") && operand.contains("(*)")) {
      builder.CreateCall(llvm::FunctionType::get(builder.getPtrTy(), {builder.getPtrTy()}, false),
                         function.getArg(1), {function.getArg(0)});
    } else if (inserts && operand.ends_with("char const*)")) {
      emitStringRead(builder, function.getArg(1));
    } else if (referred != 0) {
      emitCall(builder, "read_bytes", {function.getArg(1), builder.getInt64(referred)});
    }
  };
  const auto print = [&](llvm::IRBuilder<>& builder) {
    if (takesBytes)
      emitCall(builder, "print_bytes",
               {function.getArg(0), function.getArg(1), function.getArg(2),
                builder.getInt1(name.base != "write")});
    if (name.base == "put") emitCall(builder, "print_byte", {function.getArg(1)});
  };
  const bool keeps = keepsOutput(*function.getParent());
  if (!hasOwnStreams && !keeps) return redefine(function, read);
  if (inserts && isMember && !operand.contains("(*)") && !operand.contains("streambuf") &&
      !operand.contains("nullptr"))
    substituteNumber(function, operand);
  if (function.isDeclaration()) return;
  if (!keeps) return divertStandard(function, read);
  // The library's own code for all else leads to these.
  if (takesBytes || (takesNothing && isMember)) divertStandard(function, print);
}

}  // namespace fencepost::source
