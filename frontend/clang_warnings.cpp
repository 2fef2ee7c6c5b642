#include "frontend/clang_warnings.hpp"

#include <array>
#include <charconv>
#include <filesystem>

namespace fencepost {
namespace {

struct WarningGroup {
  std::string_view name;
  std::optional<Caveat> caveat;  ///< None for what is refused.
};

constexpr std::array<WarningGroup, 8> warningGroups{{
    {"#pragma-messages", Caveat::AssertionsOff},  // From library-models/include/assert.h.
    {"integer-overflow", Caveat::SignedOverflow},
    {"return-type", Caveat::CompilerWarning},
    {"unsequenced", Caveat::CompilerWarning},
    {"delete-incomplete", Caveat::CompilerWarning},
    {"varargs", Caveat::CompilerWarning},
    {"atomic-memory-ordering", std::nullopt},
    {"source-uses-openmp", std::nullopt},
}};

/// Takes the number after the last colon from `place`.
std::uint32_t takeNumber(std::string_view& place) {
  const std::size_t colon = std::min(place.rfind(':'), place.size());
  std::uint32_t number = 0;
  if (colon < place.size()) std::from_chars(place.begin() + colon + 1, place.end(), number);
  place = place.substr(0, colon);
  return number;
}

void heed(Program& program, const WarningGroup& group, std::string_view place, std::string message) {
  const std::uint32_t column = takeNumber(place);
  const std::uint32_t line = takeNumber(place);
  Diagnostic diagnostic{.path = toUtf8(place), .line = line, .column = column, .message = std::move(message)};
  bool isUsers = false;
  for (const SourceFile& file : program.files) {
    std::error_code ignored;
    if (file.path() != place && !std::filesystem::equivalent(file.path(), place, ignored)) continue;
    diagnostic = file.diagnose({.line = line, .column = column}, diagnostic.message);
    isUsers = true;
  }
  if (group.name == "source-uses-openmp") {
    diagnostic.kind = DiagnosticKind::NotModelled;
    diagnostic.message =
        "OpenMP is not modelled, and ignoring this pragma would hide its threads; write them with "
        "std::thread or pthreads";
  }
  if (!group.caveat) throw InputError(diagnostic);
  if (group.caveat == Caveat::AssertionsOff && !diagnostic.message.starts_with("fencepost:")) return;
  if (isUsers) program.staticCaveats.push_back({*group.caveat, std::move(diagnostic)});
}

}  // namespace

std::vector<std::string> warningFlags() {
  std::vector<std::string> flags{"-Wno-everything"};
  for (const WarningGroup& group : warningGroups)
    flags.insert(flags.end(), {"-W" + std::string(group.name), "-Wno-error=" + std::string(group.name)});
  return flags;
}

void heedWarnings(Program& program, std::string_view said) {
  constexpr std::string_view severity = ": warning: ";
  while (!said.empty()) {
    const std::string_view line = said.substr(0, said.find('\n'));
    said.remove_prefix(std::min(line.size() + 1, said.size()));
    const std::size_t start = line.find(severity);
    const std::size_t end = line.rfind(" [-W");
    if (line.starts_with(' ') || start == std::string_view::npos || end == std::string_view::npos ||
        end < start + severity.size())
      continue;
    // C's "return without a value" has a group of its own inside this one.
    const std::string_view name =
        line.ends_with("[-Wreturn-mismatch]") ? "return-type]" : line.substr(end + 4);
    for (const WarningGroup& group : warningGroups) {
      if (name.substr(0, name.size() - 1) == group.name)
        heed(program, group, line.substr(0, start),
             toUtf8(line.substr(start + severity.size(), end - start - severity.size())));
    }
  }
}

}  // namespace fencepost
