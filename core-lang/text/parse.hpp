#pragma once

#include "core-lang/ir/program.hpp"

namespace fencepost {

enum class Observed : std::uint8_t { AsWritten, Everything };

/// All throw `InputError`.
Program parseLitmus(SourceFile file, ParseSemantics parseSemantics = {},
                    Observed observed = Observed::AsWritten);
Program parseCore(SourceFile file, ParseSemantics parseSemantics = {});
/// Also takes plain C that has only `main` and its integers, and then keeps to the rules of C.
Program parseCppMem(SourceFile file, ParseSemantics parseSemantics = {});

/// Whether it has something that only CppMem reads.
bool isCppMem(const SourceFile& file);

/// The suffix may be in any case.
std::optional<Language> languageBySuffix(const std::string& path);

/// By the suffix, or else by how the text begins.
Language languageOf(const SourceFile& file);

}  // namespace fencepost
