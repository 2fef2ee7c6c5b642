// Names and lines for addresses in binaries, from llvm-symbolizer.
#pragma once

#include <map>
#include <optional>
#include <span>

#include "native/run_record.hpp"

namespace fencepost {

struct NativeFrame {
  std::string function;
  std::string file;  ///< Empty without debug information.
  std::uint32_t line = 0;
  std::uint32_t column = 0;
  BinaryPlace place;

  /// It has a line, and not one of the compiler's or the standard library's.
  bool isUsers() const;
  /// `file:line`, or `binary+0x1f`.
  std::string where() const;
};

class NativeSymbols {
 public:
  /// Without llvm-symbolizer, it has a `warning`, and gives only offsets.
  explicit NativeSymbols(std::span<const RunRecord* const> records);

  const std::optional<std::string>& warning() const { return warning_; }

  /// Innermost first, with inlined calls.
  std::vector<NativeFrame> stackOf(const Observation& seen) const;
  /// Empty unless the memory is a static variable with a name.
  std::string variableOf(const Observation& seen) const;
  std::string objectOf(const Observation& seen) const;

 private:
  struct Variable {
    std::string name;
    std::uint64_t start = 0;
  };

  void lookUp(const std::string& binary);

  std::map<BinaryPlace, std::vector<NativeFrame>> code_;
  std::map<BinaryPlace, Variable> data_;
  std::optional<std::string> warning_;
};

}  // namespace fencepost
