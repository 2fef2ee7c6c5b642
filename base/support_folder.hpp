#pragma once

#include <filesystem>
#include <optional>

namespace fencepost {

/// The folder of the files that go with the binary, in the build tree or once installed, if it has this one.
std::optional<std::filesystem::path> supportFolderWith(const std::filesystem::path& file);

/// One of LLVM's programs: beside the Clang of this build, or else just its name, to be found on `PATH`.
std::filesystem::path llvmProgram(const std::filesystem::path& name);

}  // namespace fencepost
