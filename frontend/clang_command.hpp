// How Clang is run.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core-lang/source_file.hpp"

namespace fencepost {

struct ClangCommand {
  std::vector<std::string> arguments;
  std::string input;  ///< For its standard input.
};

/// The standard that a source is read by, unless the user's flags name one.
enum class Standard : std::uint8_t { Usual, Newest };

/// Compiles `file` to unoptimised bitcode on standard output. `headers` holds those that come before the
/// library's.
ClangCommand clangCommand(const std::string& clang, const SourceFile& file,
                          const std::vector<std::string>& userFlags, const std::filesystem::path& headers,
                          Standard standard);

}  // namespace fencepost
