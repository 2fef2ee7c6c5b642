// Output to `cout`, `cerr` and `clog`, when it is dropped. It then only reads its operand and the stream's
// format, so no number is turned into text. In every other case the library's own code runs.
#pragma once

#include "frontend/passes/library_names.hpp"

namespace fencepost::source {

class StandardOutput {
 public:
  explicit StandardOutput(const llvm::Module& module);

  /// Does nothing unless `function` writes to a stream.
  void substitute(llvm::Function& function, const LibraryName& name) const;

 private:
  bool isKept_;
  /// It makes a stream, or handles the buffer of one. So each call must first ask which stream it has.
  bool hasOwnStreams_;
  /// It may change how a stream formats, which races with output to that.
  bool changesFormats_;
};

}  // namespace fencepost::source
