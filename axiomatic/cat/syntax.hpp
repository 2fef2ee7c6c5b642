// The text of a model in herd's cat language, as a tree.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "core-lang/source_file.hpp"

namespace fencepost::cat {

struct Binding;

struct Term {
  enum class Kind : std::uint8_t {
    Name,
    Empty,
    Everything,
    Operator,  ///< `text` is its sign. A `*` with one part is the closure.
    Tuple,
    Apply,
    Function,  ///< Of `parameters`.
    Let,       ///< `bindings`, in the one part.
    Try,
    Unsupported,  ///< `text` says what. It is refused only if it is used.
  };
  Kind kind = Kind::Empty;
  Position position;
  std::string text;
  std::vector<Term> parts;
  std::vector<std::string> parameters;
  std::vector<Binding> bindings;
  bool isRecursive = false;
};

struct Binding {
  std::vector<std::string> names;  ///< Several take a tuple apart.
  Term value;
};

enum class Test : std::uint8_t { Acyclic, Irreflexive, Empty };
enum class Consequence : std::uint8_t { Forbidden, Flagged, Undefined };

struct Statement {
  enum class Kind : std::uint8_t { Let, Check, Show, Unshow, Include, With, Procedure, Call };
  Kind kind = Kind::Let;
  Position position;
  std::string name;
  Term term;  ///< Of a `let`, it has the bindings. Of a procedure, the parameters.
  std::vector<Statement> body;
  Test test = Test::Empty;
  bool isNegated = false;
  Consequence consequence = Consequence::Forbidden;
};

struct ModelText {
  std::vector<Statement> statements;
  std::set<std::string> testedVariants;
};

/// `if "name"` holds for the names in `variants`. Throws `InputError`.
ModelText parseModel(const SourceFile& file, FileId id, const std::vector<std::string>& variants);

}  // namespace fencepost::cat
