// A user's memory model, ready to judge executions.
#pragma once

#include <optional>

#include "axiomatic/cat/graph.hpp"
#include "axiomatic/cat/syntax.hpp"

namespace fencepost::cat {

struct Check {
  std::string name;
  Test test = Test::Empty;
  bool isNegated = false;
  Consequence consequence = Consequence::Forbidden;
  NodeId subject;
};

struct Model {
  /// The checks that forbid, up to the next `with`.
  struct Stage {
    std::vector<Check> checks;
    BinderId choice;  ///< None in the last stage.
    Check noOrder;    ///< What fails if there is nothing to choose from.
  };

  std::string name;
  Graph graph;
  std::vector<Stage> stages{1};
  /// Flags, and what makes a program undefined.
  std::vector<Check> remarks;
  /// A part of an execution that fails one of these is part of none that the model allows.
  std::vector<Check> pruning;
  /// The writes whose order the model takes from the execution's `mo`, in place of choosing one.
  NodeId orderedWrites = Graph::nothing;
  std::map<std::string, NodeId> shown;
  /// Its `sw`, `hb` and `rs`, as far as it has them.
  std::map<std::string, NodeId> standardRelations;
  /// Each WORD of an `if "WORD"` in its files.
  std::set<std::string> testedVariants;
  std::vector<Diagnostic> warnings;
  /// Of a shipped model of a processor: its name, such as `x86-64`.
  std::string processor;
  bool forbidsLoadBuffering = false;
  bool leavesOperandsUnsequenced = true;
  /// See analysis/model_scope.hpp.
  bool rejectsRaces = false;
};

struct ModelSettings {
  std::vector<std::string> includeFolders;
  std::vector<std::string> variants;
};

/// Each throws `InputError`.
Model compileModel(SourceFile file, const ModelSettings& settings);
/// Looks where `path` leads, then in the include folders, then among the models that fencepost ships.
Model loadModel(const std::string& path, const ModelSettings& settings);

}  // namespace fencepost::cat
