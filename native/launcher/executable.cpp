#include "native/launcher/executable.hpp"

#include <elf.h>
#include <fstream>
#include <sstream>
#include <unistd.h>

#include <fmt/format.h>

#include "base/command_error.hpp"
#include "core-lang/source_file.hpp"
#include "core-lang/text/parse.hpp"

namespace fencepost {
namespace {

constexpr std::string_view howToBuild =
    "Build it with GCC:\n"
    "    g++ -g -O1 -fsanitize=thread test.cpp -o test\n"
    "or with Clang, without its runtime:\n"
    "    clang++ -g -O1 -fsanitize=thread -fno-sanitize-link-runtime test.cpp $(pkg-config --libs "
    "fencepost-native) "
    "-o test";

enum class Hooks : std::uint8_t { NotABinary, None, Imported, LinkedIn };

/// Nothing if the file is too short.
template <class Item>
std::vector<Item> readItems(std::ifstream& file, std::uint64_t offset, std::uint64_t bytes) {
  const auto size = static_cast<std::uint64_t>(std::streamoff(file.seekg(0, std::ios::end).tellg()));
  if (!file || offset > size || bytes > size - offset) return {};
  std::vector<Item> items(bytes / sizeof(Item));
  file.seekg(static_cast<std::streamoff>(offset))
      .read(reinterpret_cast<char*>(items.data()), static_cast<std::streamsize>(items.size() * sizeof(Item)));
  return items;
}

Hooks hooksOf(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  const std::vector<Elf64_Ehdr> head = readItems<Elf64_Ehdr>(file, 0, sizeof(Elf64_Ehdr));
  if (head.empty() || !std::equal(head[0].e_ident, head[0].e_ident + SELFMAG, ELFMAG))
    return Hooks::NotABinary;
  const auto sections = readItems<Elf64_Shdr>(file, head[0].e_shoff, head[0].e_shnum * sizeof(Elf64_Shdr));
  if (sections.empty()) return Hooks::NotABinary;
  for (const Elf64_Shdr& table : sections) {
    if ((table.sh_type != SHT_DYNSYM && table.sh_type != SHT_SYMTAB) || table.sh_link >= sections.size())
      continue;
    std::vector<char> names =
        readItems<char>(file, sections[table.sh_link].sh_offset, sections[table.sh_link].sh_size);
    names.push_back('\0');
    for (const Elf64_Sym& symbol : readItems<Elf64_Sym>(file, table.sh_offset, table.sh_size)) {
      if (symbol.st_name < names.size() && std::string_view(&names[symbol.st_name]) == "__tsan_init")
        return symbol.st_shndx == SHN_UNDEF ? Hooks::Imported : Hooks::LinkedIn;
    }
  }
  return Hooks::None;
}

bool isExecutable(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::is_regular_file(path, ignored) && access(path.c_str(), X_OK) == 0;
}

}  // namespace

std::filesystem::path findProgram(const std::vector<std::string>& command) {
  const std::string& name = command.front();
  std::filesystem::path found = name;
  if (name.find('/') == std::string::npos) {
    const char* variable = std::getenv("PATH");
    std::istringstream folders(variable != nullptr ? variable : "/usr/bin:/bin");
    found.clear();
    for (std::string folder; !isExecutable(found) && std::getline(folders, folder, ':');)
      found = std::filesystem::path(folder) / name;
  }
  if (!isExecutable(found)) {
    if (languageBySuffix(name))
      throw CommandError(fmt::format("'run' takes a program, and {} is a source, which 'check' takes. {}",
                                     printable(name), howToBuild));
    throw CommandError(fmt::format("cannot run {0}: {1}", printable(name),
                                   isExecutable(name) ? "it is not on PATH; write ./" + printable(name)
                                                      : "there is no such executable file"));
  }
  if (hooksOf(found) == Hooks::LinkedIn)
    throw CommandError(
        fmt::format("{} has ThreadSanitizer's own runtime linked in, which cannot be replaced. {}",
                    printable(name), howToBuild));
  return found;
}

std::string whyNotInstrumented(const Launch& launch, const RunOutcome& outcome) {
  const std::string name = printable(launch.command.front());
  std::string said;
  if (outcome.code != 0 && !outcome.output.empty()) {
    const std::string_view output = trimmed(outcome.output);
    said = fmt::format("\nIt failed, and said: {}", printable(toUtf8(output.substr(output.rfind('\n') + 1))));
  }
  if (hooksOf(launch.program) == Hooks::Imported)
    return fmt::format(
        "{} is linked for ThreadSanitizer, but no instrumented code ran with fencepost's library. Compile "
        "with "
        "-fsanitize=thread as well as linking with it, and let no RPATH lead to GCC's libtsan{}",
        name, said);
  return fmt::format("{} is not instrumented, and ran no program that can use fencepost's library. {}{}",
                     name, howToBuild, said);
}

}  // namespace fencepost
