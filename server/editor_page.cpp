#include "server/editor_page.hpp"

#include <filesystem>

#include "report/json.hpp"
#include "viz/page.hpp"

namespace fencepost {
namespace embedded {
std::string_view editorHtml();
std::string_view editorCss();
std::string_view editorJs();
std::string_view examples();
}  // namespace embedded

namespace {

std::string fromCodeMirror(const std::string& path) {
  const std::string whole = FENCEPOST_CODEMIRROR "/" + path;
  if (std::error_code ignored; !std::filesystem::exists(whole, ignored))
    throw InputError(whole,
                     "the editor needs CodeMirror: install it with 'sudo apt-get install libjs-codemirror'");
  return readBytes(whole, limits::fileBytes);
}

Json setupOf(const std::optional<SourceFile>& first) {
  Json setup{{"models", builtInModelNames()}, {"first", first ? Json(first->text()) : Json()}};
  for (const std::string_view name : catOnlyModelNames) setup["models"].push_back(name);
  for (std::string_view rest = embedded::examples(); !rest.empty();) {
    const std::string_view example = rest.substr(1, rest.find('\f', 1) - 1);
    setup["examples"][std::string(example.substr(0, example.find('\n')))] =
        example.substr(example.find('\n') + 1);
    rest.remove_prefix(example.size() + 1);
  }
  return setup;
}

}  // namespace

std::string editorPage(const std::optional<SourceFile>& first) {
  std::string scripts =
      R"(<script id="setup" type="application/json">)" + safeInScript(lineOf(setupOf(first))) + "</script>";
  for (const std::string& script : {fromCodeMirror("lib/codemirror.js"),
                                    fromCodeMirror("mode/clike/clike.js"), std::string(embedded::editorJs())})
    scripts += "<script>\n" + script + "\n</script>";
  return htmlOf("null", {.styles = "<style>\n" + fromCodeMirror("lib/codemirror.css") +
                                   std::string(embedded::editorCss()) + "</style>",
                         .editor = std::string(embedded::editorHtml()),
                         .scripts = scripts});
}

}  // namespace fencepost
