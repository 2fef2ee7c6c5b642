// The entry of the loadable module: from Clang's bitcode to a `Program`.
#include <filesystem>

#include <llvm/Bitcode/BitcodeReader.h>
#include <llvm/IR/DiagnosticInfo.h>
#include <llvm/IR/DiagnosticPrinter.h>
#include <llvm/Linker/Linker.h>

#include "frontend/compile.hpp"
#include "frontend/lowering/function_lowering.hpp"
#include "frontend/passes/assembly.hpp"
#include "frontend/passes/atomic_sections.hpp"
#include "frontend/passes/coroutines.hpp"
#include "frontend/passes/destructions.hpp"
#include "frontend/passes/invocation.hpp"
#include "frontend/passes/label_addresses.hpp"
#include "frontend/passes/linking.hpp"
#include "frontend/passes/printing.hpp"
#include "frontend/passes/simplifier.hpp"
#include "frontend/passes/unwinding.hpp"

namespace fencepost::source {
namespace {

/// Clang has already turned consume into acquire, so only the text shows it. A library mentions it in much
/// code that is not used.
void warnAboutConsume(Program& program) {
  std::set<std::pair<FileId, std::uint32_t>> acquiring;
  for (const Instruction& in : program.code) {
    if (acquires(in.order) || acquires(in.failureOrder))
      acquiring.emplace(in.position.file, in.position.line);
  }
  for (const FileId id : program.files.ids()) {
    const SourceFile& file = program.files[id];
    for (const std::string_view spelling :
         {"memory_order_consume", "memory_order::consume", "__ATOMIC_CONSUME"}) {
      for (std::size_t at = file.text().find(spelling); at != std::string::npos;
           at = file.text().find(spelling, at + 1)) {
        if (file.path().starts_with("/usr/") && id != FileId(0) &&
            !acquiring.contains({id, file.positionAt(at).line}))
          continue;
        program.warnings.push_back(
            file.diagnose(file.positionAt(at), "consume is treated as acquire, though C++11 promises less"));
      }
    }
  }
}

/// Without a handler, LLVM prints its errors and exits.
struct KeptDiagnostics final : llvm::DiagnosticHandler {
  explicit KeptDiagnostics(std::string& kept) : error(kept) {}
  bool handleDiagnostics(const llvm::DiagnosticInfo& info) override {
    llvm::raw_string_ostream text(error);
    llvm::DiagnosticPrinterRawOStream printer(text);
    if (info.getSeverity() == llvm::DS_Error) info.print(printer);
    return true;
  }
  std::string& error;
};

Program lower(SourceFile file, const std::vector<std::string>& bitcodes, const Invocation& invocation,
              const std::string& supportFolder, Output output) {
  const std::string path = file.path();
  Program program{.language = Language::Source, .name = std::filesystem::path(path).stem().string()};
  program.files.add(std::move(file));

  std::string error;
  llvm::LLVMContext context;
  context.setDiagnosticHandler(std::make_unique<KeptDiagnostics>(error));
  std::unique_ptr<llvm::Module> whole;
  for (const std::string& bitcode : bitcodes) {
    auto parsed = llvm::parseBitcodeFile(llvm::MemoryBufferRef(bitcode, path), context);
    if (!parsed)
      throw InputError(path, "Clang gave no bitcode; check the flags after '--' (" +
                                 llvm::toString(parsed.takeError()) + ")");
    if (whole == nullptr) {
      whole = std::move(*parsed);
    } else if (llvm::Linker::linkModules(*whole, std::move(*parsed))) {
      throw InputError(path, "it cannot be linked with the files of --with: " + error);
    }
  }
  llvm::Module& module = *whole;
  module.convertToNewDbgValues();
  // The passes take a function with debug information to be one with a body.
  for (llvm::Function& function : module) {
    if (function.isDeclaration()) function.setSubprogram(nullptr);
  }
  if (module.getDataLayout().getPointerSize() != sizeof(Value) || module.getDataLayout().isBigEndian()) {
    throw InputError(path, "only 64-bit little-endian targets are modelled");
  }
  const llvm::Function* main = module.getFunction("main");
  if (main == nullptr || main->isDeclaration())
    throw InputError(path,
                     "it defines no 'main'; add one that starts the threads to check, or name it with --with "
                     "when you check the file that has one");
  if (output == Output::Dropped && prints(module)) {
    program.withOutput = [own = program.file(), kept = std::make_shared<std::vector<std::string>>(bitcodes),
                          invocation, supportFolder] {
      return lower(own, *kept, invocation, supportFolder, Output::Kept);
    };
  }
  setOutput(module, output);
  defineInvocation(module, invocation);
  DebugInfo debug(program, supportFolder);
  numberLabels(module);
  replaceAssembly(module);
  encloseAtomicFunctions(module);
  markDestructions(module, debug);
  markEndsInCoroutines(module);
  splitCoroutines(module);
  const bool unwinds = mayUnwind(module, debug);
  const llvm::Function* entry = linkLibstdcxx(module) ? linkRuntime(module, unwinds) : nullptr;
  if (entry == nullptr)
    throw InputError(path, "it cannot be linked with fencepost's runtime; check the flags after '--'");

  Symbols symbols(program, module, debug);
  symbols.placeHugeVariables(module);
  Simplifier simplifier(debug, unwinds);
  program.roots.push_back(program.globalAt(symbols.addressOf(*entry))->function);
  while (const std::optional<Symbols::Pending> next = symbols.nextFunction()) {
    simplifier.simplify(*next->function);
    defineFunction(program, next->id, FunctionLowering(program, symbols, debug, *next->function).lower());
  }
  warnAboutConsume(program);
  return program;
}

}  // namespace
}  // namespace fencepost::source

extern "C"
    [[gnu::visibility("default")]] const fencepost::Lowering fencepostLowering{fencepost::source::lower};
