#include "frontend/clang_command.hpp"

#include <algorithm>

#include "frontend/clang_warnings.hpp"

namespace fencepost {
namespace {

namespace fs = std::filesystem;

bool isC(const SourceFile& file) {
  const fs::path suffix = fs::path(file.path()).extension();
  if (suffix == ".c") return true;
  const std::string& text = file.text();
  const bool looksLikeC = text.find("std::") == std::string::npos &&
                          text.find("using namespace") == std::string::npos &&
                          text.find("<atomic>") == std::string::npos;
  return (suffix.string().size() <= 2 || suffix == ".txt") && looksLikeC;
}

std::string asLiteral(std::string_view path) {
  std::string text = "\"";
  for (const char c : path)
    text += c == '"' || c == '\\' ? std::string{'\\', c} : std::string{c == '\n' ? ' ' : c};
  return text + '"';
}

/// Decoding changes a byte that is no UTF-8, and an odd space, which in a literal changes its value. So Clang
/// gets a file with such a literal as it is, unless that is in UTF-16 or has been edited since it was read.
std::string inputFor(const SourceFile& file) {
  if (std::error_code ignored; !fs::is_regular_file(file.path(), ignored)) return file.text();
  const std::string bytes = readBytes(file.path(), limits::fileBytes);
  char quote = 0;
  const bool hasOddLiteral = std::ranges::any_of(bytes, [&](char byte) {
    if (byte == '\n' || byte == quote) return quote = 0, false;
    if (quote == 0 && (byte == '"' || byte == '\'')) quote = byte;
    return quote != 0 && static_cast<unsigned char>(byte) >= 0x80;
  });
  return hasOddLiteral && bytes.find('\0') == std::string::npos &&
                 SourceFile(file.path(), bytes).text() == file.text()
             ? bytes
             : file.text();
}

/// Would it hide the warnings that are wanted, or make errors of others?
bool changesWarnings(const std::string& flag) {
  return flag == "-w" || flag.starts_with("-pedantic") || flag.starts_with("-fdiagnostics") ||
         (flag.starts_with("-W") && !flag.starts_with("-Wp,"));
}

}  // namespace

ClangCommand clangCommand(const std::string& clang, const SourceFile& file,
                          const std::vector<std::string>& userFlags, const fs::path& headers,
                          Standard standard) {
  ClangCommand command{{clang}, inputFor(file)};
  const auto add = [&](const std::vector<std::string>& flags) {
    command.arguments.insert(command.arguments.end(), flags.begin(), flags.end());
  };
  const bool newest = standard == Standard::Newest;
  if (isC(file)) {
    // With exceptions, glibc's `pthread_cleanup_push` needs no `setjmp`.
    add({"-x", "c", newest ? "-std=gnu23" : "-std=gnu17", "-fexceptions"});
  } else {
    // libstdc++ otherwise reads both counts of a shared_ptr in one wide atomic load.
    add({"-x", "c++", newest ? "-std=gnu++23" : "-std=gnu++20", "-D_GLIBCXX_TSAN=1"});
    // It checks its preconditions, such as that a queue is not empty when it is popped.
    add({"-D_GLIBCXX_ASSERTIONS=1"});
  }
  add({"-isystem", headers.string(), "-include", (headers / "fencepost-prelude.h").string()});
  add(warningFlags());
  std::ranges::remove_copy_if(userFlags, std::back_inserter(command.arguments), changesWarnings);
  // The rest come last, so that no flag of the user's turns an optimisation on.
  add({"-O0", "-Xclang", "-disable-O0-optnone", "-Xclang", "-disable-llvm-passes", "-g", "-gcolumn-info",
       "-fno-stack-protector", "-emit-llvm", "-c", "-o", "-"});
  // At level 0, Clang leaves out the body of a C99 inline function. No pass runs at level 1 either.
  if (isC(file)) add({"-Xclang", "-O1", "-Xclang", "-relaxed-aliasing", "-U__OPTIMIZE__", "-D__NO_INLINE__"});
  // The passes know Clang's patterns by the names that it gives them, and the ends of scopes by its markers.
  add({"-fno-discard-value-names", "-Xclang", "-fsanitize-address-use-after-scope"});
  // What these check is folded away or invisible in the bitcode. See passes/checks.hpp.
  add({"-fno-sanitize=all",
       "-fsanitize=array-bounds,builtin,float-cast-overflow,integer-divide-by-zero,shift-exponent,vla-bound",
       "-fsanitize-minimal-runtime", "-fno-sanitize-recover=all", "-fno-sanitize-trap=all"});
  // Clang gets the decoded text on its standard input, so that it reads every encoding that the other
  // languages do. A real file keeps its name, which decides where its own headers are found.
  std::error_code ignored;
  if (fs::is_regular_file(file.path(), ignored) && file.path().find(';') == std::string::npos) {
    const std::string path =
        (file.path().starts_with('-') || file.path().starts_with('@') ? "./" : "") + file.path();
    add({"-Xclang", "-remap-file", "-Xclang", path + ";/dev/stdin", path});
  } else {
    command.input.insert(0, "#line 1 " + asLiteral(file.path()) + "\n");
    add({"-iquote", fs::absolute(file.path()).parent_path().string(), "-"});
  }
  return command;
}

}  // namespace fencepost
