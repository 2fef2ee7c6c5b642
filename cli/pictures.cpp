#include "cli/pictures.hpp"

#include <algorithm>
#include <filesystem>

#include <fmt/format.h>

#include "viz/dot.hpp"

namespace fencepost {

std::string pictureSuffix(const Options& options) {
  if (options.output.empty() || options.output == "-") return ".dot";
  std::string suffix = std::filesystem::path(options.output).extension().string();
  std::ranges::transform(suffix, suffix.begin(),
                         [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
  if (suffix != ".dot" && suffix != ".svg" && suffix != ".png" && suffix != ".pdf" && suffix != ".html") {
    throw CommandError(fmt::format(
        "cannot tell a format from '{}'; end it with .dot, .svg, .png, .pdf or (for render) .html",
        options.output));
  }
  return suffix;
}

void writePictures(const Options& options, std::string_view title, const std::vector<Scene>& scenes) {
  const std::string suffix = pictureSuffix(options);
  if (options.output.empty() || options.output == "-") return writeOut(dotOf(title, scenes));
  const bool numbered = scenes.size() > 1 && suffix != ".dot";
  for (std::size_t i = 0; i < (numbered ? scenes.size() : 1); ++i) {
    const auto part = numbered ? std::span(scenes).subspan(i, 1) : std::span(scenes);
    const std::size_t stem = options.output.size() - suffix.size();
    const std::string path =
        numbered ? fmt::format("{}-{}{}", options.output.substr(0, stem), i + 1, options.output.substr(stem))
                 : options.output;
    const std::string dot = dotOf(title, part);
    writeFile(path, suffix == ".dot" ? dot : runGraphviz(dot, suffix.substr(1)));
    writeError(fmt::format("wrote {} ({})\n", path,
                           part.size() == 1 ? part.front().caption : counted(part.size(), "execution")));
  }
}

}  // namespace fencepost
