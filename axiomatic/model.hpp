// The built-in models: a release sequence and a list of axioms each.
//
// To add one, list it in `Model` and `allModels`, give it a row in model.cpp, and write models/NAME.cat.
// Flags, messages, expectations and the HTML page take their lists from here.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace fencepost {

enum class Model : std::uint8_t { C11, Restricted, C20, Rc11, Sc };

inline constexpr std::array allModels{Model::C11, Model::Restricted, Model::C20, Model::Rc11, Model::Sc};

enum class ReleaseSequence : std::uint8_t { Blocking, Updates, Rc11 };

enum class Axiom : std::uint8_t {
  Coherence,
  Atomicity,
  VisibleSideEffect,
  SeqCst11,
  SeqCstRepaired,
  NoThinAir,
  CommitOrder,
  Interleaving,
};

struct MemoryModel {
  std::string_view name;
  ReleaseSequence sequence = ReleaseSequence::Updates;
  std::vector<Axiom> axioms;

  bool has(Axiom axiom) const;
  /// May `sb ∪ rf` have a cycle?
  bool allowsLoadBuffering() const {
    return !has(Axiom::NoThinAir) && !has(Axiom::CommitOrder) && !has(Axiom::Interleaving);
  }
  /// A weaker model that also allows every part of each execution that this one allows.
  MemoryModel forPruning() const;
};

const MemoryModel& definitionOf(Model model);
inline std::string_view nameOf(Model model) { return definitionOf(model).name; }
/// In the order of `allModels`.
std::vector<std::string> builtInModelNames();
std::optional<Model> modelNamed(std::string_view name);

/// The models that exist only as files in models/.
inline constexpr std::array<std::string_view, 3> catOnlyModelNames{"c20-literal", "x86", "arm"};

/// Those of them that say what a processor does with the usual compilation of a test.
struct ProcessorModel {
  std::string_view name;
  std::string_view processor;
};
inline constexpr std::array<ProcessorModel, 2> processorModels{{{"x86", "x86-64"}, {"arm", "Armv8"}}};
/// Does `name` stand for a model of either sort?
bool isShippedModel(std::string_view name);

std::string_view nameOf(Axiom axiom);

}  // namespace fencepost
