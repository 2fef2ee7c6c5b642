// The classic happens-before clocks: one for each thread, and one for each lock or volatile.
#pragma once

#include <map>

#include "analysis/detectors/detector.hpp"

namespace fencepost {

class SyncClocks {
 public:
  VectorClock& of(ThreadId thread) {
    const auto [entry, isNew] = threads_.try_emplace(thread);
    if (isNew) entry->second.increment(thread);
    return entry->second;
  }

  void acquire(const Operation& operation) { of(operation.thread).join(locations_[operation.location]); }

  void release(const Operation& operation) {
    locations_[operation.location].join(of(operation.thread));
    of(operation.thread).increment(operation.thread);
  }

  /// Forgets what was released at the operation's location.
  void clear(const Operation& operation) { locations_.erase(operation.location); }

  /// A join leaves the ended thread's clock as it is, so any number of threads can join it.
  void forkOrJoin(const Operation& operation) {
    if (operation.kind == Operation::Kind::Join) of(operation.thread).join(of(operation.peer));
    if (operation.kind != Operation::Kind::Fork) return;
    of(operation.peer).join(of(operation.thread));
    of(operation.thread).increment(operation.thread);
  }

  /// Synchronises as if every atomic were a Java volatile.
  void synchronise(const Operation& operation) {
    if (operation.acquiresAsVolatile()) acquire(operation);
    if (operation.releasesAsVolatile()) release(operation);
    forkOrJoin(operation);
  }

 private:
  std::map<ThreadId, VectorClock> threads_;
  std::map<LocationId, VectorClock> locations_;
};

}  // namespace fencepost
