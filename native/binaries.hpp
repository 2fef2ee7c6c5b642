// The program and the shared libraries that are loaded.
#pragma once

#include <link.h>
#include <span>
#include <string>
#include <vector>

#include "native/run_record.hpp"
#include "native/system.hpp"

namespace fencepost::native {

struct Binary {
  /// A function that it takes from another binary.
  struct Import {
    const char* name;
    Address* entry;  ///< In its global offset table.
  };

  std::string path;
  std::uintptr_t bias = 0;
  Bytes extent;
  Bytes code;
  Bytes readOnlyTables;
  std::vector<Import> imports;
  bool isInstrumented = false;
  bool isStandardLibrary = false;  ///< That of C++.

  bool isNamed(std::string_view start) const { return path.substr(path.rfind('/') + 1).starts_with(start); }
};

/// A list that never changes, so it can be read without a lock.
class Binaries {
 public:
  /// Looks again, if any were loaded or unloaded. Takes the loader's lock. Returns whether any were.
  static bool refresh();
  static std::span<Binary> all();
  static const Binary* holding(Address address);
  static const Binary* holding(Pc pc) { return holding(static_cast<Address>(pc)); }
  static bool isInstrumented(Pc pc);
  static BinaryPlace placeOf(Address address);
};

}  // namespace fencepost::native
