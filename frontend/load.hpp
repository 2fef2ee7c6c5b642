#pragma once

#include <string>
#include <vector>

#include "core-lang/ir/program.hpp"

namespace fencepost {

/// What a C or C++ source is compiled and linked with.
struct Project {
  struct Companion {
    SourceFile file;
    std::vector<std::string> flags;
  };
  std::vector<std::string> flags;
  std::vector<Companion> companions;
};

/// Reads a program in any input language. Throws `InputError`.
Program loadProgram(SourceFile file, const Project& project = {}, ParseSemantics parseSemantics = {});

/// Gives a litmus test that observes nothing its registers and locations to observe. Its executions stay the
/// same.
void observeEverything(Program& program);

}  // namespace fencepost
