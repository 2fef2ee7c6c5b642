#include "base/support_folder.hpp"

namespace fencepost {

namespace fs = std::filesystem;

std::optional<fs::path> supportFolderWith(const fs::path& file) {
  std::error_code ignored;
  const fs::path binaries = fs::read_symlink("/proc/self/exe", ignored).parent_path();
  for (const fs::path& folder : {binaries / "support", binaries / FENCEPOST_INSTALLED_SUPPORT}) {
    if (fs::exists(folder / file, ignored)) return folder.lexically_normal();
  }
  return std::nullopt;
}

fs::path llvmProgram(const fs::path& name) {
  std::error_code ignored;
  const fs::path beside = fs::path(FENCEPOST_CLANG).parent_path() / name;
  return beside.is_absolute() && fs::exists(beside, ignored) ? beside : name;
}

}  // namespace fencepost
