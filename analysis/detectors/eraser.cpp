// Eraser (Savage et al., SOSP 1997). It knows only locks. Once a second thread has touched a variable, it
// keeps the locks held at every access, and complains if none is left and the variable has been written.
#include <map>

#include "analysis/detectors/detector.hpp"

namespace fencepost {
namespace {

class Eraser final : public Detector {
  bool observe(const Operation& operation) override {
    Locks& held = held_[operation.thread];
    if (operation.kind == Operation::Kind::Lock) held.insert(operation.location);
    if (operation.kind == Operation::Kind::Unlock) held.erase(operation.location);
    if (!operation.isPlain()) return false;
    // A variable that is not in the map is in the virgin state.
    Variable& variable =
        variables_.try_emplace(operation.location, Variable{.owner = operation.thread}).first->second;
    if (variable.state == State::Exclusive) {
      if (variable.owner == operation.thread) return false;
      variable = {State::Shared, {}, held};
    }
    if (operation.writes()) variable.state = State::SharedModified;
    std::erase_if(variable.candidates, [&](LocationId lock) { return !held.contains(lock); });
    return variable.state == State::SharedModified && variable.candidates.empty();
  }

  using Locks = std::set<LocationId>;
  enum class State : std::uint8_t { Exclusive, Shared, SharedModified };
  struct Variable {
    State state = State::Exclusive;
    ThreadId owner;
    Locks candidates;
  };
  std::map<ThreadId, Locks> held_;
  std::map<LocationId, Variable> variables_;
};

}  // namespace

std::unique_ptr<Detector> makeEraser() { return std::make_unique<Eraser>(); }

}  // namespace fencepost
