#include <algorithm>
#include <filesystem>

#include "core-lang/text/litmus_header.hpp"
#include "core-lang/text/parse.hpp"

namespace fencepost {

bool isCppMem(const SourceFile& file) {
  if (file.text().find("#include") != std::string::npos) return false;
  bool startsThread = false;
  try {
    for (Tokens tokens(file); tokens.skipString(), !tokens.atEnd(); tokens.next()) {
      if (tokens.rest().starts_with("|||")) return true;
      if (tokens.at("struct") || tokens.at("class") || tokens.at("typedef") || tokens.at("using"))
        return false;
      startsThread =
          startsThread || tokens.at("readsvalue") || (tokens.at("thread") && tokens.peekSecond().isName());
    }
  } catch (const InputError&) {
    return false;
  }
  return startsThread;
}

std::optional<Language> languageBySuffix(const std::string& path) {
  std::string suffix = std::filesystem::path(path).extension().string();
  std::ranges::transform(suffix, suffix.begin(),
                         [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
  if (suffix == ".litmus") return Language::Litmus;
  if (suffix == ".core") return Language::Core;
  if (suffix == ".c" || suffix == ".cc" || suffix == ".cpp" || suffix == ".cxx") return Language::Source;
  return std::nullopt;
}

Language languageOf(const SourceFile& file) {
  const std::optional<Language> language = languageBySuffix(file.path());
  if (language == Language::Source && isCppMem(file)) return Language::CppMem;
  if (language) return *language;
  Tokens tokens(file);
  tokens.allowParenthesisComments(true);
  if (tokens.rest().starts_with('#')) return Language::Source;
  const Token first = tokens.next();
  if (isArchitecture(first.text) && !tokens.rest().starts_with('=') && !tokens.rest().starts_with(":="))
    return Language::Litmus;
  if (file.text().find("int main(") == std::string::npos) return Language::Core;
  return isCppMem(file) ? Language::CppMem : Language::Source;
}

}  // namespace fencepost
