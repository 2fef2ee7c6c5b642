// C and C++ sources: Clang compiles them, and a module that is loaded only then lowers the bitcode.
#pragma once

#include <string>
#include <vector>

#include "frontend/load.hpp"

namespace fencepost {

/// What becomes of the text that a program prints.
enum class Output : std::uint8_t { Dropped, Kept };

/// What the module exports, under the name `fencepostLowering`. It throws `InputError`.
struct Lowering {
  Program (*lower)(SourceFile file, const std::vector<std::string>& bitcodes, const Invocation& invocation,
                   const std::string& supportFolder, Output output);
};

Program compileSource(SourceFile file, const Project& project);

}  // namespace fencepost
