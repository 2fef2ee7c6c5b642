// The names of the C++ library's functions, the same in each library and release.
#pragma once

#include <optional>
#include <string>

#include <llvm/IR/Function.h>

namespace fencepost::source {

/// Every part is without inline namespaces and ABI tags.
struct LibraryName {
  std::string context;     ///< `std::atomic<int>`
  std::string base;        ///< `wait`
  std::string parameters;  ///< `(int, std::memory_order)`

  /// Nothing for a function outside `std`.
  static std::optional<LibraryName> of(const llvm::Function& function);

  std::string whole() const { return context + "::" + base + parameters; }
  /// The context up to its first template argument.
  llvm::StringRef scope() const { return llvm::StringRef(context).split('<').first; }
};

}  // namespace fencepost::source
