// ThreadSanitizer's suppression files: a `type:pattern` on each line, and `#` for comments.
#pragma once

#include "core-lang/source_file.hpp"
#include "native/launcher/symbols.hpp"

namespace fencepost {

class Suppressions {
 public:
  /// Throws `InputError` for a line that is no suppression.
  void add(const SourceFile& file);
  /// Reads the file that a value of `TSAN_OPTIONS` names, if it names one.
  void addFromOptions(std::string_view options);

  /// The line that suppresses the error, or nothing.
  std::string matching(const RunRecord& record, const NativeSymbols& symbols) const;

 private:
  struct Entry {
    std::string type;
    std::string pattern;
  };

  std::vector<Entry> entries_;
};

/// `*` stands for any text, and `^` and `$` for the ends. Without those, any part of `text` may match.
bool matchesPattern(std::string_view pattern, std::string_view text);

}  // namespace fencepost
