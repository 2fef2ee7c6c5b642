#include "cli/inputs.hpp"

#include <algorithm>
#include <filesystem>
#include <variant>

#include <fmt/format.h>

#include "cli/project.hpp"
#include "core-lang/text/parse.hpp"
#include "frontend/load.hpp"
#include "report/json_report.hpp"
#include "report/stops.hpp"

namespace fencepost {
namespace {

namespace fs = std::filesystem;

/// A file to read, or why a path gave none.
using Input = std::variant<std::string, Diagnostic>;

void expand(const std::string& path, unsigned depth, std::vector<Input>& inputs);

void expandFolder(const std::string& path, std::vector<Input>& inputs) {
  std::vector<std::string> files;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(path)) {
    std::error_code ignored;
    if (languageBySuffix(entry.path().string()) && !entry.is_directory(ignored))
      files.push_back(entry.path().string());
  }
  if (files.empty()) throw InputError(path, "the folder has no .litmus, .core, .c, .cc or .cpp file");
  std::sort(files.begin(), files.end());
  inputs.insert(inputs.end(), files.begin(), files.end());
}

/// An index file, as diy7 writes them: one path on each line, relative to the index.
void expandList(const std::string& path, unsigned depth, std::vector<Input>& inputs) {
  constexpr unsigned deepest = 8;
  if (depth > deepest) throw InputError(path, "index files are nested too deeply; does one list itself?");
  const SourceFile list = SourceFile::read(path);
  const std::size_t before = inputs.size();
  for (std::uint32_t number = 1; number <= list.lineCount(); ++number) {
    const std::string_view line = trimmed(list.line(number));
    if (!line.empty() && !line.starts_with('#'))
      expand((fs::path(path).parent_path() / line).string(), depth + 1, inputs);
  }
  if (inputs.size() == before) throw InputError(path, "the index lists no file");
}

void expand(const std::string& path, unsigned depth, std::vector<Input>& inputs) {
  std::error_code ignored;
  if (fs::is_directory(path, ignored)) return expandFolder(path, inputs);
  if (path.starts_with('@') && !fs::exists(path, ignored)) return expandList(path.substr(1), depth, inputs);
  if (fs::path(path).filename().string().starts_with('@')) return expandList(path, depth, inputs);
  inputs.emplace_back(path);
}

std::vector<Input> expandAll(const std::vector<std::string>& paths) {
  std::vector<Input> inputs;
  for (const std::string& path : paths) {
    try {
      expand(path, 0, inputs);
    } catch (const InputError& error) {
      inputs.emplace_back(error.diagnostic());
    } catch (const fs::filesystem_error& error) {
      inputs.emplace_back(Diagnostic{.path = path, .message = "cannot list it: " + error.code().message()});
    }
  }
  return inputs;
}

Program load(SourceFile file, const Options& options) {
  if (languageOf(file) != Language::Source) return loadProgram(std::move(file), {}, options.parseSemantics);
  if (!options.usesCat()) {
    const Project project = projectOf(file.path(), options);
    return loadProgram(std::move(file), project);
  }
  if (file.text().find("#include") != std::string::npos)
    throw InputError(file.path(),
                     "cat models, --consume and --unsequenced take litmus tests, .core programs and CppMem's "
                     "notation, but no other C or C++");
  return parseCppMem(std::move(file), options.parseSemantics);
}

}  // namespace

Program programOf(SourceFile file, const Options& options) {
  Program program = load(std::move(file), options);
  program.acceptedRaces = options.acceptedRaces;
  return program;
}

Program readProgram(const std::string& path, const Options& options) {
  Program program = programOf(SourceFile::read(path), options);
  for (const Diagnostic& warning : program.warnings) writeError(warning.format("warning"));
  return program;
}

void protectInput(const Program& program, const std::string& output) {
  std::error_code ignored;
  if (std::ranges::any_of(program.files, [&](const SourceFile& file) {
        return fs::equivalent(file.path(), output, ignored);
      })) {
    throw CommandError(
        fmt::format("{} is the input, which is never overwritten; give -o another name", output));
  }
}

std::string BatchCounts::leftovers() const {
  return (refusals.empty() ? "" : fmt::format(", {} unreadable", refusals.size())) +
         (skipped == 0 ? "" : fmt::format(", {} not checked", skipped));
}

BatchCounts forEachProgram(const Options& options, const std::function<Exit(Program&)>& handle) {
  const std::vector<Input> inputs = expandAll(options.paths);
  BatchCounts counts{.files = inputs.size()};
  const auto refuse = [&](const Diagnostic& diagnostic) {
    writeError(diagnostic.format("error"));
    if (options.json()) writeOut(refusalJson(diagnostic));
    counts.refusals.push_back(diagnostic);
    counts.exit = Exit::BadInput;
  };
  for (const Input& input : inputs) {
    const std::string* path = std::get_if<std::string>(&input);
    if (path == nullptr) {
      refuse(std::get<Diagnostic>(input));
    } else if (wasInterrupted()) {
      ++counts.skipped;
      counts.exit = worseOf(counts.exit, Exit::Incomplete);
    } else {
      try {
        Program program = readProgram(*path, options);
        counts.exit = worseOf(counts.exit, handle(program));
      } catch (const InputError& error) {
        refuse(error.diagnostic());
        if (error.diagnostic().kind == DiagnosticKind::NotModelled &&
            languageBySuffix(*path) == Language::Source)
          writeError(fmt::format("note: {}\n", runHint));
      } catch (const std::bad_alloc&) {
        refuse({.path = *path, .message = "out of memory"});
      }
    }
  }
  return counts;
}

}  // namespace fencepost
