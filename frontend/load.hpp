#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core-lang/ir/program.hpp"

namespace fencepost {

/// What a C or C++ program is started with.
struct Invocation {
  std::vector<std::string> arguments;  ///< After its own name.
  std::optional<std::string> input;
};

/// What a C or C++ source is compiled and linked with.
struct Project {
  struct Companion {
    SourceFile file;
    std::vector<std::string> flags;
  };
  std::vector<std::string> flags;
  std::vector<Companion> companions;
  Invocation invocation;
};

/// Reads a program in any input language. Throws `InputError`.
Program loadProgram(SourceFile file, const Project& project = {}, ParseSemantics parseSemantics = {});

/// Gives a litmus test that observes nothing its registers and locations to observe. Its executions stay the
/// same.
void observeEverything(Program& program);

}  // namespace fencepost
