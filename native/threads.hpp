// The threads of the process, and their slots in clocks.
#pragma once

#include <deque>
#include <list>

#include "native/thread.hpp"

namespace fencepost::native {

class Threads {
 public:
  struct Identity {
    std::uint32_t number = 0;
    std::uint32_t firstEpoch = 0;
    std::uint32_t parent = 0;
    Site creation = Site::Root;
    std::string name;
  };

  /// Without a parent, the thread comes after all that has happened.
  Thread& create(Thread* parent, Site creation);
  /// Its slot can then be used again.
  void retire(const Thread& thread);
  void erase(const Thread& thread);
  Thread* withHandle(pthread_t handle);
  std::list<Thread>& all() { return threads_; }

  /// Who had the slot at that moment, or else the earliest that is remembered.
  Identity& identityAt(Epoch moment);
  /// Starts the thread's next epoch, after it has published its clock.
  void tick(Thread& thread);
  /// Everything that any thread has done.
  VectorClock everything() const;

 private:
  ThreadId slotAfter(const VectorClock& clock);

  std::list<Thread> threads_;
  /// The last moments of finished threads, oldest first.
  std::deque<Epoch> retired_;
  /// Slot 0 belongs to memory/fence_history.hpp.
  Table<ThreadId, std::vector<Identity>> identities_{1};
  std::uint32_t created_ = 0;
};

}  // namespace fencepost::native
