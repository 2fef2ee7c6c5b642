#include "native/launcher/suppressions.hpp"

#include <algorithm>
#include <array>
#include <filesystem>

#include <fmt/format.h>

namespace fencepost {
namespace {

constexpr std::array suppressionTypes{"race",   "race_top", "mutex",   "called_from_lib",
                                      "thread", "signal",   "deadlock"};

bool matchesFrame(std::string_view pattern, const NativeFrame& frame) {
  std::error_code ignored;
  // A pattern may name a function without its parameters, and a file by any path.
  return std::ranges::any_of(
      std::array{frame.function, frame.function.substr(0, frame.function.find('(')), frame.file,
                 frame.place.binary,
                 frame.file.empty() ? "" : std::filesystem::absolute(frame.file, ignored).string()},
      [&](const std::string& text) { return matchesPattern(pattern, text); });
}

}  // namespace

bool matchesPattern(std::string_view pattern, std::string_view text) {
  if (text.empty()) return false;
  bool isAnchored = pattern.starts_with('^');
  if (isAnchored) pattern.remove_prefix(1);
  const bool endsThere = pattern.ends_with('$');
  if (endsThere) pattern.remove_suffix(1);
  for (;; isAnchored = false) {
    const std::size_t star = pattern.find('*');
    const std::string_view part = pattern.substr(0, star);
    if (star == std::string_view::npos && endsThere) return isAnchored ? text == part : text.ends_with(part);
    const std::size_t at = text.find(part);
    if (at == std::string_view::npos || (isAnchored && at != 0)) return false;
    if (star == std::string_view::npos) return true;
    text.remove_prefix(at + part.size());
    pattern.remove_prefix(star + 1);
  }
}

void Suppressions::add(const SourceFile& file) {
  for (std::uint32_t number = 1; number <= file.lineCount(); ++number) {
    const std::string_view line = trimmed(file.line(number));
    if (line.empty() || line.starts_with('#')) continue;
    const std::size_t colon = std::min(line.find(':'), line.size() - 1);
    Entry entry{std::string(line.substr(0, colon)), std::string(trimmed(line.substr(colon + 1)))};
    if (std::ranges::count(suppressionTypes, entry.type) == 0 || entry.pattern.empty())
      throw InputError(file.diagnose({.line = number, .column = 1},
                                     fmt::format("a suppression is TYPE:PATTERN, where TYPE is one of {}",
                                                 fmt::join(suppressionTypes, ", "))));
    entries_.push_back(std::move(entry));
  }
}

void Suppressions::addFromOptions(std::string_view options) {
  constexpr std::string_view separators = " ,:\t\n\r";
  std::string path;
  for (std::size_t equals = 0; (equals = options.find('=')) != std::string_view::npos;) {
    std::string_view name = options.substr(0, equals);
    name.remove_prefix(name.find_last_of(separators) + 1);
    options.remove_prefix(equals + 1);
    const bool isQuoted = options.starts_with('"') || options.starts_with('\'');
    const std::size_t end = std::min(
        options.size(), isQuoted ? options.find(options.front(), 1) : options.find_first_of(separators));
    if (name == "suppressions") path = options.substr(0, end).substr(isQuoted ? 1 : 0);
    options.remove_prefix(end);
  }
  if (!path.empty()) add(SourceFile::read(path));
}

std::string Suppressions::matching(const RunRecord& record, const NativeSymbols& symbols) const {
  const bool isRace = record.kind == RunRecord::Kind::Race || record.kind == RunRecord::Kind::UseAfterFree;
  if (entries_.empty() || (!isRace && record.kind != RunRecord::Kind::Misuse)) return {};
  for (const Observation& seen : record.observations) {
    if (seen.role > Observation::Role::Creation) continue;
    const std::vector<NativeFrame> stack = symbols.stackOf(seen);
    const bool isEvent = seen.role == Observation::Role::Event && !stack.empty();
    for (const Entry& entry : entries_) {
      const auto matches = [&](const NativeFrame& frame) { return matchesFrame(entry.pattern, frame); };
      bool isMatch = entry.type == "called_from_lib" && isEvent &&
                     matchesPattern(entry.pattern, stack.front().place.binary);
      if (entry.type == (isRace ? "race" : "mutex"))
        isMatch =
            std::ranges::any_of(stack, matches) || matchesPattern(entry.pattern, symbols.variableOf(seen));
      if (entry.type == "race_top") isMatch = isRace && isEvent && matches(stack.front());
      if (isMatch) return entry.type + ':' + entry.pattern;
    }
  }
  return {};
}

}  // namespace fencepost
