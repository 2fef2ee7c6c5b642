#include "axiomatic/model.hpp"

#include <algorithm>

namespace fencepost {

const MemoryModel& definitionOf(Model model) {
  using enum Axiom;
  // In the order of `Model`.
  static const std::array<MemoryModel, allModels.size()> definitions{{
      {"c11", ReleaseSequence::Blocking, {Coherence, Atomicity, VisibleSideEffect, SeqCst11}},
      {"restricted",
       ReleaseSequence::Blocking,
       {Coherence, Atomicity, VisibleSideEffect, SeqCst11, CommitOrder}},
      {"c20", ReleaseSequence::Updates, {Coherence, Atomicity, VisibleSideEffect, SeqCstRepaired}},
      {"rc11", ReleaseSequence::Rc11, {Coherence, Atomicity, SeqCstRepaired, NoThinAir}},
      {"sc", ReleaseSequence::Updates, {Atomicity, Interleaving}},
  }};
  return definitions.at(static_cast<std::size_t>(model));
}

bool MemoryModel::has(Axiom axiom) const { return std::ranges::count(axioms, axiom) != 0; }

// A later write can block a release sequence, and a later edge can make a side effect visible.
// Everything else only grows as events and edges are added.
MemoryModel MemoryModel::forPruning() const {
  MemoryModel weaker = *this;
  if (sequence == ReleaseSequence::Blocking) weaker.sequence = ReleaseSequence::Updates;
  std::erase(weaker.axioms, Axiom::VisibleSideEffect);
  return weaker;
}

std::optional<Model> modelNamed(std::string_view name) {
  for (const Model model : allModels) {
    if (nameOf(model) == name) return model;
  }
  return std::nullopt;
}

std::vector<std::string> builtInModelNames() {
  std::vector<std::string> names;
  names.reserve(allModels.size());
  for (const Model model : allModels) names.emplace_back(nameOf(model));
  return names;
}

bool isShippedModel(std::string_view name) {
  return modelNamed(name) || std::ranges::count(catOnlyModelNames, name) != 0;
}

std::string_view nameOf(Axiom axiom) {
  switch (axiom) {
    case Axiom::Coherence: return "coherence";
    case Axiom::Atomicity: return "atomicity";
    case Axiom::VisibleSideEffect: return "visible side effect";
    case Axiom::SeqCst11: return "seq_cst (C++11)";
    case Axiom::SeqCstRepaired: return "seq_cst (repaired)";
    case Axiom::NoThinAir: return "no thin air";
    case Axiom::CommitOrder: return "commit order";
    case Axiom::Interleaving: break;
  }
  return "interleaving";
}

}  // namespace fencepost
