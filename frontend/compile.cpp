#include "frontend/compile.hpp"

#include <dlfcn.h>
#include <filesystem>
#include <system_error>

#include "base/subprocess.hpp"
#include "base/support_folder.hpp"
#include "frontend/clang_command.hpp"
#include "frontend/clang_warnings.hpp"

namespace fencepost {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view clang = FENCEPOST_CLANG;
constexpr std::string_view moduleName = "lowering.so";

/// Holds the module and the headers for checked programs: beside the binary in a build, or as installed.
fs::path supportFolder(const SourceFile& file) {
  if (const std::optional<fs::path> folder = supportFolderWith(moduleName); folder && !clang.empty())
    return *folder;
  throw InputError(
      file.path(),
      "this build cannot read C or C++ sources; run scripts/install-dependencies and build again");
}

const Lowering& loadLowering(const SourceFile& file, const fs::path& support) {
  auto* const module = dlopen((support / moduleName).c_str(), RTLD_LAZY | RTLD_LOCAL);
  const auto* lowering =
      module == nullptr ? nullptr : static_cast<const Lowering*>(dlsym(module, "fencepostLowering"));
  if (lowering == nullptr) throw InputError(file.path(), std::string("cannot load LLVM: ") + dlerror());
  return *lowering;
}

/// A file that the usual standard cannot read is tried with the newest.
Subprocess::Output compile(const SourceFile& file, const std::vector<std::string>& flags,
                           const fs::path& support) {
  const auto run = [&](Standard standard) {
    const ClangCommand command = clangCommand(std::string(clang), file, flags, support / "include", standard);
    Subprocess compiler(command.arguments, command.input);
    // Loading LLVM takes about as long as compiling a small file, so the two overlap.
    loadLowering(file, support);
    return compiler.wait();
  };
  Subprocess::Output output = run(Standard::Usual);
  if (output.succeeded) return output;
  Subprocess::Output second = run(Standard::Newest);
  if (second.succeeded) return second;
  const std::string said = toUtf8(second.err.size() < output.err.size() ? second.err : output.err);
  const bool lacksAssert = said.find("undeclared identifier 'assert'") != std::string::npos;
  throw InputError(file.path(), (lacksAssert ? "'assert' is not defined; add #include <assert.h>:\n"
                                             : "Clang could not compile it:\n") +
                                    std::string(trimmed(said)));
}

}  // namespace

Program compileSource(SourceFile file, const Project& project) {
  const fs::path support = supportFolder(file);
  const std::string path = file.path();
  try {
    std::vector<std::string> bitcodes;
    std::string said;
    const auto add = [&](const SourceFile& part, const std::vector<std::string>& flags) {
      Subprocess::Output output = compile(part, flags, support);
      bitcodes.push_back(std::move(output.out));
      said += output.err;
    };
    add(file, project.flags);
    for (const auto& [companion, flags] : project.companions) add(companion, flags);
    const Lowering& lowering = loadLowering(file, support);
    Program program =
        lowering.lower(std::move(file), bitcodes, project.invocation, support.string(), Output::Dropped);
    heedWarnings(program, said);
    return program;
  } catch (const std::system_error& error) {
    throw InputError(path, std::string(error.what()) + "; scripts/install-dependencies installs it");
  }
}

}  // namespace fencepost
