#include "cli/usage_hints.hpp"

#include <algorithm>
#include <array>
#include <filesystem>

#include <fmt/format.h>

#include "axiomatic/model.hpp"
#include "core-lang/text/parse.hpp"
#include "core-lang/text/tokens.hpp"

namespace fencepost {
namespace {

/// Each remedy is a format string.
constexpr std::array<std::pair<std::string_view, std::string_view>, 13> herdFlags{{
    {"-variant", "write --variant"},
    {"-c11",
     "leave it out, since C11 is the default, and write 'fencepost check --format herd FILE' for the same "
     "log"},
    {"-model", "write --model with a .cat file, or one of {models}"},
    {"-cat", "write --model with a .cat file, or one of {models}"},
    {"-conf", "choose the model with --model"},
    {"-unroll", "write --unroll"},
    {"-timeout", "write --timeout"},
    {"-j", "write --jobs"},
    {"-show", "draw with 'fencepost render FILE -o FILE.svg'"},
    {"-gv", "draw with 'fencepost render FILE -o FILE.svg'"},
    {"-evince", "draw with 'fencepost render FILE -o FILE.pdf'"},
    {"-view", "draw with 'fencepost render FILE -o FILE.svg'"},
    {"-through", "draw what is forbidden with 'fencepost render --show forbidden FILE'"},
}};

std::string builtInModelsText() {
  const std::vector<std::string> names = builtInModelNames();
  return fmt::format("{} and {}", fmt::join(names.begin(), names.end() - 1, ", "), names.back());
}

bool isClangFlag(std::string_view word) {
  return std::ranges::any_of(
      std::array{"-D", "-U", "-I", "-O", "-W", "-f", "-std", "-isystem", "-include", "-pthread", "-l"},
      [&](const char* start) { return word.starts_with(start); });
}

}  // namespace

std::string remedyFor(const std::vector<std::string>& arguments, const std::vector<std::string>& commands) {
  if (arguments.empty()) return {};
  const bool hasCommand = std::ranges::count(commands, arguments.front()) != 0;
  if (arguments.front() == "run") return {};
  for (const std::string& word : arguments) {
    for (const auto& [flag, remedy] : herdFlags) {
      if (word == flag)
        return fmt::format("{} is a flag of herd7; {}", flag,
                           fmt::format(fmt::runtime(remedy), fmt::arg("models", builtInModelsText())));
    }
    if (isClangFlag(word))
      return fmt::format("{0} is for Clang, whose flags go last, after '--': fencepost {1} FILE -- {0}",
                         printable(word), hasCommand ? arguments.front() : "check");
  }
  if (hasCommand) return {};
  std::error_code ignored;
  if (std::ranges::any_of(arguments, [&](const std::string& word) {
        return languageBySuffix(word) || std::filesystem::exists(word, ignored);
      }))
    return printable(
        fmt::format("a command comes first; try 'fencepost check {}'", fmt::join(arguments, " ")));
  const std::string hint = suggestion(arguments.front(), commands);
  return hint.empty() ? "" : fmt::format("there is no command '{}'{}", printable(arguments.front()), hint);
}

}  // namespace fencepost
