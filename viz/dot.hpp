#pragma once

#include <span>
#include <string>

#include "viz/scene.hpp"

namespace fencepost {

/// One graph with the scenes one below another. It carries its own coordinates, and asks Graphviz for the
/// `nop2` layout, so `dot -Tsvg` draws it as it is.
std::string dotOf(std::string_view title, std::span<const Scene> scenes);

/// Runs Graphviz on `dot`. `format` is `svg`, `png` or `pdf`. Throws `std::runtime_error`.
std::string runGraphviz(const std::string& dot, std::string_view format);

}  // namespace fencepost
