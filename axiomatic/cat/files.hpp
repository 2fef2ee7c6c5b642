// The files of one model: where each is found, and which are being read.
#pragma once

#include <deque>
#include <functional>
#include <set>

#include "axiomatic/cat/model.hpp"

namespace fencepost::cat {

class ModelFiles {
 public:
  /// It may include further files. The statements last as long as this object.
  using Run = std::function<void(const std::vector<Statement>&)>;

  explicit ModelFiles(const ModelSettings& settings) : settings_(settings) {}

  void read(SourceFile text, const Run& run);
  /// Does nothing for a file that has been read.
  void include(const Statement& statement, const Run& run);

  const std::set<std::string>& testedVariants() const { return testedVariants_; }

  Diagnostic diagnose(Position position, std::string message) const {
    return files_[position.file.get()].diagnose(position, std::move(message));
  }
  [[noreturn]] void fail(Position position, std::string message) const;
  /// As in `mine.cat:7`.
  std::string placeOf(Position position) const;

 private:
  const ModelSettings& settings_;
  std::deque<SourceFile> files_;
  std::deque<std::vector<Statement>> texts_;
  std::vector<std::string> open_;
  std::set<std::string> included_;
  std::set<std::string> testedVariants_;
};

}  // namespace fencepost::cat
