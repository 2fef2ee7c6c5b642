// The server is a program of its own, which has no front end for C and C++, and keeps its libraries out of
// every other command's start.
#include <system_error>
#include <unistd.h>

#include <fmt/format.h>

#include "base/support_folder.hpp"
#include "cli/commands/commands.hpp"

namespace fencepost {

Exit runServe(const Options& options) {
  constexpr double usualSeconds = 3;
  constexpr std::string_view name = "fencepost-serve";
  const std::optional<std::filesystem::path> folder = supportFolderWith(name);
  if (!folder)
    throw CommandError(
        "this build has no server: it needs cpp-httplib 0.11 and CodeMirror 5 when it is configured");
  std::vector<std::string> words{(*folder / name).string(), std::to_string(options.port),
                                 fmt::format("{}", options.timeout == 0 ? usualSeconds : options.timeout)};
  words.insert(words.end(), options.paths.begin(), options.paths.end());
  std::vector<char*> arguments;
  arguments.reserve(words.size() + 1);
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  execv(arguments.front(), arguments.data());
  throw std::system_error(errno, std::generic_category(), "cannot run " + words.front());
}

}  // namespace fencepost
