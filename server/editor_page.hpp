#pragma once

#include <optional>
#include <string>

#include "core-lang/source_file.hpp"

namespace fencepost {

/// The page of `render`, with the editor, the examples and the machine's panel. It loads nothing else.
/// Throws `InputError` if CodeMirror cannot be read.
std::string editorPage(const std::optional<SourceFile>& first);

}  // namespace fencepost
