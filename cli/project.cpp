#include "cli/project.hpp"

#include <algorithm>
#include <array>
#include <filesystem>

#include "report/json.hpp"

namespace fencepost {
namespace {

namespace fs = std::filesystem;

/// Splits a command as a shell would, and expands nothing.
std::vector<std::string> wordsOf(std::string_view command) {
  std::vector<std::string> words;
  bool inWord = false;
  char quote = 0;
  for (std::size_t i = 0; i < command.size(); ++i) {
    const char c = command[i];
    if (quote == 0 && std::isspace(static_cast<unsigned char>(c)) != 0) {
      inWord = false;
      continue;
    }
    if (!std::exchange(inWord, true)) words.emplace_back();
    const bool escapes = c == '\\' && i + 1 < command.size() &&
                         (quote == 0 || (quote == '"' && (command[i + 1] == '"' || command[i + 1] == '\\')));
    if (escapes) {
      words.back() += command[++i];
    } else if (c == quote || (quote == 0 && (c == '"' || c == '\''))) {
      quote = quote == 0 ? c : '\0';
    } else {
      words.back() += c;
    }
  }
  return words;
}

/// Keeps the flags that decide what the source means. The others are for the compiler that made the database,
/// and Clang may not know them.
std::vector<std::string> meaningfulFlags(const std::vector<std::string>& words, const fs::path& folder,
                                         bool keepsStandard) {
  constexpr std::array<std::string_view, 7> withPath{"-isystem", "-iquote",   "-idirafter", "-include",
                                                     "-imacros", "--sysroot", "-I"};
  constexpr std::array<std::string_view, 19> prefixes{"-stdlib=",
                                                      "-pthread",
                                                      "-fexceptions",
                                                      "-fno-exceptions",
                                                      "-frtti",
                                                      "-fno-rtti",
                                                      "-fsigned-char",
                                                      "-funsigned-char",
                                                      "-fshort-",
                                                      "-fpack-struct",
                                                      "-fms-extensions",
                                                      "-fopenmp",
                                                      "-fwrapv",
                                                      "-fchar8_t",
                                                      "-fno-char8_t",
                                                      "-fno-threadsafe-statics",
                                                      "-mcx16",
                                                      "-msse",
                                                      "-mavx"};
  std::vector<std::string> flags;
  for (std::size_t i = 1; i < words.size(); ++i) {
    const std::string& word = words[i];
    const auto begins = [&](std::string_view prefix) { return word.starts_with(prefix); };
    const auto argumentAfter = [&](std::size_t length) {
      if (word.size() > length) return word.substr(word[length] == '=' && begins("--") ? length + 1 : length);
      return ++i < words.size() ? words[i] : "";
    };
    if (word == "-Xclang" || word == "-o" || word == "-include-pch") {
      ++i;
    } else if (const auto* const flag = std::ranges::find_if(withPath, begins); flag != withPath.end()) {
      const std::string argument = argumentAfter(flag->size());
      std::error_code ignored;
      // A header to include may also be found along the include path.
      const bool isHere = *flag != "-include" || fs::exists(folder / argument, ignored);
      flags.insert(flags.end(), {std::string(*flag), isHere ? (folder / argument).string() : argument});
    } else if (begins("-D") || begins("-U")) {
      flags.push_back(word.substr(0, 2) + argumentAfter(2));
    } else if (std::ranges::any_of(prefixes, begins) || (keepsStandard && begins("-std="))) {
      flags.push_back(word);
    }
  }
  return flags;
}

/// A file that the database lacks, such as a new test, takes the flags of the entry that lies nearest to it.
std::vector<std::string> flagsFromDatabase(const fs::path& build, const std::string& path) {
  std::error_code ignored;
  const std::string database =
      (fs::is_directory(build, ignored) ? build / "compile_commands.json" : build).string();
  const fs::path wanted = fs::weakly_canonical(fs::absolute(path), ignored);
  const auto isC = [](const fs::path& file) { return file.extension() == ".c"; };
  try {
    const Json entries = Json::parse(SourceFile::read(database, limits::resultBytes).text());
    std::optional<std::vector<std::string>> flags;
    std::tuple<bool, bool, std::ptrdiff_t> best;
    for (const Json& entry : entries.get_ref<const Json::array_t&>()) {
      const fs::path folder = fs::path(database).parent_path() / entry.at("directory").get<std::string>();
      const fs::path file = fs::weakly_canonical(folder / entry.at("file").get<std::string>(), ignored);
      const std::tuple nearness(file == wanted, isC(file) == isC(wanted),
                                std::distance(file.begin(), std::ranges::mismatch(file, wanted).in1));
      if (flags && nearness <= best) continue;
      best = nearness;
      flags =
          meaningfulFlags(entry.contains("arguments") ? entry.at("arguments").get<std::vector<std::string>>()
                                                      : wordsOf(entry.at("command").get<std::string>()),
                          folder, isC(file) == isC(wanted));
    }
    if (!flags) throw InputError(database, "it has no entry");
    if (!std::get<0>(best))
      writeError(printable(path) +
                 ": warning: the compilation database lacks it, so it takes the flags of a neighbour\n");
    return *flags;
  } catch (const Json::exception& error) {
    throw InputError(database, "this is not a compilation database: " + printable(error.what(), 200));
  }
}

std::vector<std::string> flagsFor(const std::string& path, const Options& options) {
  std::vector<std::string> flags;
  if (!options.buildFolder.empty()) flags = flagsFromDatabase(options.buildFolder, path);
  flags.insert(flags.end(), options.compilerFlags.begin(), options.compilerFlags.end());
  return flags;
}

}  // namespace

Project projectOf(const std::string& path, const Options& options) {
  Project project{.flags = flagsFor(path, options), .invocation = {options.programArguments}};
  if (!options.programInput.empty())
    project.invocation.input = readBytes(options.programInput, limits::inputBytes);
  for (const std::string& companion : options.companions) {
    std::error_code ignored;
    if (fs::equivalent(companion, path, ignored)) continue;
    std::vector<std::string> flags = flagsFor(companion, options);
    // One `-std` after `--` cannot fit both languages.
    const bool isC = fs::path(companion).extension() == ".c";
    std::erase_if(flags, [&](const std::string& flag) {
      return flag.starts_with("-std=") && isC == (flag.find("++") != std::string::npos);
    });
    project.companions.push_back({SourceFile::read(companion), std::move(flags)});
  }
  return project;
}

}  // namespace fencepost
