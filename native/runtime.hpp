// The library's state, and the way into it.
#pragma once

#include <csignal>
#include <optional>
#include <unordered_map>

#include "native/reporter.hpp"
#include "native/schedule/scheduler.hpp"
#include "native/threads.hpp"

namespace fencepost::native {

inline constexpr std::array crashSignals{SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT};

/// A lock, or anything else that passes happens-before on.
struct SyncObject {
  VectorClock clock;
  VectorClock readers;                  ///< What shared holders have released.
  std::optional<std::uint32_t> holder;  ///< A thread's number.
  unsigned depth = 0;                   ///< Of a lock.
  unsigned waitingWriters = 0;
  unsigned parties = 0;  ///< Of a barrier.
  std::vector<Thread*> arrived;
};

struct Block {
  std::size_t size;
  Site site;
  Epoch moment;
};

/// Needs the scheduler's lock.
struct Runtime {
  Runtime(std::uint64_t seed, bool isCxx20) : random(seed), scheduler(seed, random), atomics(isCxx20) {}

  Random random;
  Scheduler scheduler;
  Threads threads;
  Atomics atomics;
  AddressMap<SyncObject> objects;
  std::unordered_map<Address, Block> blocks;
  std::vector<Bytes> sharedPages;
  Reporter reporter;
  /// Whether waits and weak compare-exchanges of this run may end for no reason.
  bool isSpurious = random.oneIn(2);

  void acquire(Thread& thread, Address object);
  void release(Thread& thread, Address object);
  void release(Thread& thread, VectorClock& into);
  /// Readers are ordered with writers, but not with each other.
  void acquireLock(Thread& thread, Address lock, bool isForReading);
  void releaseLock(Thread& thread, Address lock, bool isForReading);
  /// Drops the state of the atomics, locks and other synchronisation objects in `bytes`.
  void forgetObjects(Bytes bytes);
  /// The memory starts a new life: also drops its accesses, and that it was shared with other processes.
  void forget(Bytes bytes);
};

/// None until the library has started.
extern constinit Runtime* theRuntime;
inline Runtime& runtime() { return *theRuntime; }

/// Makes the calling thread `thread`. It ends after the last destructor of its thread-local data.
void bind(Thread& thread);

/// Takes the scheduler's lock, unless the thread is inside the library already. Does not wait for its turn.
class Inside {
 public:
  Inside();
  Inside(const Inside&) = delete;
  Inside& operator=(const Inside&) = delete;
  ~Inside();

 private:
  bool isOutermost_;
};

/// The running thread, inside the library and with its turn. If it is false, the call must pass through: the
/// library has not started, or the thread is inside it already, or has ended. Keeps `errno`.
class Entry {
 public:
  explicit Entry(Pc caller);
  Entry(const Entry&) = delete;
  Entry& operator=(const Entry&) = delete;
  ~Entry();

  explicit operator bool() const { return thread_ != nullptr; }
  Thread& thread() const { return *thread_; }
  Site site() const;
  void setErrno(int value) { errno_ = value; }

  void step(Touch touch = {}) const { runtime().scheduler.step(*thread_, touch); }
  /// Signal handlers run before it returns.
  Wake block(Wait wait) const;
  void acquire(Address object) const { runtime().acquire(*thread_, object); }
  void release(Address object) const { runtime().release(*thread_, object); }
  /// An access by the function called, which counts if its caller is checked.
  void access(Bytes bytes, Use use) const;

 private:
  void leave() const;

  Thread* thread_ = nullptr;
  int errno_ = 0;
};

/// Whether the accesses that a libc function makes for this caller are checked. An uninstrumented library may
/// order them with atomics that nobody sees, but the standard library's strings and containers do not.
bool isChecked(Pc caller);
/// An access by a libc function.
void accessFor(Pc caller, Bytes bytes, Use use);

Site internSite(const CallStack& calls, Pc pc);
/// The site of an instrumented access by the running thread.
inline Site siteAt(Pc pc) {
  const Site site = sites.find(hot.calls.top().site, pc);
  return site != Site::Unresolved ? site : internSite(hot.calls, pc);
}
/// The site of a call, which may have come through uninstrumented code.
Site siteOfCall(const CallStack& calls, Pc caller);

/// Notes the binaries that have been loaded since the last call.
void noticeBinaries();
// In calls/.
void watchProcess();
void wrapLibraryCalls();
/// Runs the handlers of the signals that arrived inside the library.
void deliverSignals();
/// Whether the program handles a signal that can come at any time.
bool handlesSignals();
/// The object that stands for the library at `pc`, if its calls are wrapped.
Address libraryAt(Pc pc);

}  // namespace fencepost::native
