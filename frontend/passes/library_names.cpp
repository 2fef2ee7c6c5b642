#include "frontend/passes/library_names.hpp"

#include <cstdlib>
#include <memory>

#include <llvm/Demangle/Demangle.h>

namespace fencepost::source {
namespace {

/// Takes a string from the demangler.
std::string plainText(char* made) {
  const std::unique_ptr<char, void (*)(void*)> owned(made, std::free);
  std::string text = made == nullptr ? "" : made;
  if (text.ends_with("::__1")) text.erase(text.rfind("::"));
  for (const std::string_view inner : {"__1::", "__cxx11::", "_V2::"}) {
    for (std::size_t at = text.find(inner); at != std::string::npos; at = text.find(inner, at))
      text.erase(at, inner.size());
  }
  for (std::size_t at = text.find("[abi:"); at != std::string::npos; at = text.find("[abi:", at))
    text.erase(at, text.find(']', at) + 1 - at);
  return text;
}

}  // namespace

std::optional<LibraryName> LibraryName::of(const llvm::Function& function) {
  const std::string mangled = function.getName().str();
  llvm::ItaniumPartialDemangler demangler;
  if (!mangled.starts_with("_Z") || !llvm::StringRef(mangled).substr(2).ltrim("NVKRO").starts_with("S") ||
      demangler.partialDemangle(mangled.c_str()) || !demangler.isFunction())
    return std::nullopt;
  return LibraryName{plainText(demangler.getFunctionDeclContextName(nullptr, nullptr)),
                     plainText(demangler.getFunctionBaseName(nullptr, nullptr)),
                     plainText(demangler.getFunctionParameters(nullptr, nullptr))};
}

}  // namespace fencepost::source
