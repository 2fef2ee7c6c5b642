#include "frontend/load.hpp"

#include "core-lang/text/parse.hpp"
#include "frontend/compile.hpp"

namespace fencepost {

Program loadProgram(SourceFile file, const Project& project, ParseSemantics parseSemantics) {
  switch (languageOf(file)) {
    case Language::Litmus: return parseLitmus(std::move(file), parseSemantics);
    case Language::Core: return parseCore(std::move(file), parseSemantics);
    case Language::CppMem: return parseCppMem(std::move(file), parseSemantics);
    case Language::Source: break;
  }
  return compileSource(std::move(file), project);
}

void observeEverything(Program& program) {
  if (program.language != Language::Litmus) return;
  Program observing = parseLitmus(program.file(), program.parseSemantics, Observed::Everything);
  observing.warnings = std::move(program.warnings);
  observing.acceptedRaces = std::move(program.acceptedRaces);
  program = std::move(observing);
}

}  // namespace fencepost
