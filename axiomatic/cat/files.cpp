#include "axiomatic/cat/files.hpp"

#include <algorithm>
#include <filesystem>

#include <fmt/format.h>

#include "axiomatic/cat/library.hpp"

namespace fencepost::cat {
namespace {

std::string identityOf(const SourceFile& file) {
  std::error_code error;
  const std::filesystem::path real = std::filesystem::canonical(file.path(), error);
  return error ? file.path() : real.string();
}

}  // namespace

void ModelFiles::read(SourceFile text, const Run& run) {
  const SourceFile& file = files_.emplace_back(std::move(text));
  included_.insert(open_.emplace_back(identityOf(file)));
  ModelText parsed = parseModel(file, FileId(files_.size() - 1), settings_.variants);
  testedVariants_.merge(parsed.testedVariants);
  run(texts_.emplace_back(std::move(parsed.statements)));
  open_.pop_back();
}

void ModelFiles::include(const Statement& statement, const Run& run) {
  const std::string& from = files_[statement.position.file.get()].path();
  std::vector<std::string> folders = settings_.includeFolders;
  folders.insert(folders.begin(), std::filesystem::path(from).parent_path());
  // What is shipped includes only what is shipped.
  std::optional<SourceFile> file =
      findInclude(statement.name, from.starts_with('<') ? std::vector<std::string>() : folders);
  if (!file)
    fail(statement.position, fmt::format("cannot find '{}' beside this file; give its folder with -I",
                                         printable(statement.name)));
  if (std::ranges::count(open_, identityOf(*file)) != 0)
    fail(statement.position,
         fmt::format("the includes form a cycle: '{}' is being read already", printable(statement.name)));
  if (!included_.contains(identityOf(*file))) read(std::move(*file), run);
}

void ModelFiles::fail(Position position, std::string message) const {
  throw InputError(diagnose(position, std::move(message)));
}

std::string ModelFiles::placeOf(Position position) const {
  return fmt::format("{}:{}", std::filesystem::path(files_[position.file.get()].path()).filename().string(),
                     position.line);
}

Model loadModel(const std::string& path, const ModelSettings& settings) {
  std::error_code ignored;
  std::optional<SourceFile> file =
      std::filesystem::exists(path, ignored) ? std::nullopt : findInclude(path, settings.includeFolders);
  // A file from an include folder must not pass for the shipped one of its name.
  const std::string name = file && !file->path().starts_with('<') ? file->path() : path;
  Model model = compileModel(file ? std::move(*file) : SourceFile::read(path), settings);
  model.name = name;
  return model;
}

}  // namespace fencepost::cat
