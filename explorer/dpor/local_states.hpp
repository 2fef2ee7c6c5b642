// Saved states of threads, so that the search never replays one.
//
// A thread's state depends only on the replies that it has had, and most executions repeat the replies of
// others. So the first local states are kept in a tree, where a step is a lookup. When the tree has used its
// fixed budget of memory, further ones live on a stack that unwinds with the search.
#pragma once

#include "explorer/dpor/location_table.hpp"
#include "explorer/dpor/pool.hpp"
#include "reductions/interpreter.hpp"

namespace fencepost::dpor {

/// What a thread wants next. The search takes the first class that has a thread able to move.
enum class Readiness : std::uint8_t { Certain, Writing, Joining, Reading, Locking, Stopped, Ended };

struct LocalState {
  Reply reply;  ///< The one that led here.
  LocalState* sibling = nullptr;
  LocalState* firstChild = nullptr;
  Value written = 0;  ///< By the update that led here.
  Location* location = nullptr;
  Object* object = nullptr;  ///< That it allocates, frees or notifies.
  Readiness readiness = Readiness::Ended;
  bool kept = false;
  std::uint8_t children = 0;
  Action action;
  LocalState* forked = nullptr;
  /// The last value that was tried on its read, and whether the thread spins on it.
  std::optional<std::pair<Value, bool>> probe;
  Thread state;
};

class LocalStateCache {
 public:
  LocalStateCache(const Program& program, const ThreadSettings& settings, LocationTable& locations)
      : interpreter_(program, settings), locations_(locations), keepsForced_(program.usesLibraries()) {}

  LocalState& root(std::uint32_t index) { return start(allocate(true), interpreter_.rootFork(index)); }
  /// The first local state of the thread that `fork` makes.
  LocalState& forkedBy(LocalState& fork);

  LocalState& after(LocalState& local, const Reply& reply) {
    for (LocalState* child = local.firstChild; child != nullptr; child = child->sibling) {
      if (child->reply.value == reply.value && child->reply.succeeded == reply.succeeded &&
          child->reply.uninitialised == reply.uninitialised && child->reply.children == reply.children)
        return *child;
    }
    return run(local, reply);
  }

  /// Has some thread left out iterations of a loop?
  bool reduced() const { return reduced_; }
  bool hasObservations() const { return hasObservations_; }
  std::size_t mark() const { return passing_.size(); }
  void unwindTo(std::size_t mark) { passing_.shrinkTo(mark); }

 private:
  LocalState& allocate(bool keep);
  LocalState& start(LocalState& local, const Action& fork);
  LocalState& run(LocalState& local, const Reply& reply);
  LocalState& classify(LocalState& local, bool isForced);

  Interpreter interpreter_;
  LocationTable& locations_;
  Pool<LocalState> kept_;
  Pool<LocalState> passing_;
  std::size_t keptBytes_ = 0;
  std::size_t forcedBytes_ = 0;
  bool keepsForced_;
  bool hasObservations_ = false;
  bool reduced_ = false;
};

}  // namespace fencepost::dpor
