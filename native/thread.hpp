// What the library knows of one thread.
#pragma once

#include <csignal>
#include <functional>
#include <pthread.h>

#include "native/sites.hpp"
#include "operational/state.hpp"

namespace fencepost::native {

struct Thread;

/// A running instrumented function.
struct Frame {
  Pc caller;
  Address returnSlot;  ///< Where this function's own calls leave their return addresses.
  Site site;
};

struct CallStack {
  /// A deeper stack wraps round, which only spoils reports.
  static constexpr std::int32_t capacity = 1 << 17;
  static constexpr std::size_t bytes = capacity * sizeof(Frame);

  Frame* frames = nullptr;
  std::int32_t depth = 0;  ///< The first frame is a root, and belongs to no function.
  /// The depth at which an uninstrumented library calls back, or 0.
  std::int32_t boundary = 0;

  static CallStack make();
  Frame& at(std::int32_t index) const { return frames[index & (capacity - 1)]; }
  Frame& top() const { return at(depth - 1); }
};

/// The part of a thread that the hooks of plain accesses and calls use, without a lock.
struct Hot {
  /// Plain accesses that may pass before the scheduler is asked. The watchdog takes them away.
  std::atomic<std::int32_t> budget = 0;
  /// The thread's slot and epoch, as a shadow cell has them.
  std::uint32_t stamp = 0;
  CallStack calls;
  Thread* thread = nullptr;
  /// Calls that come from the library itself pass through.
  std::atomic<bool> isInside = false;
  /// How many of the thread's `signals` are pending.
  std::atomic<std::size_t> signals = 0;
};

extern constinit thread_local Hot hot;

/// Both clocks at the start of a wait for something outside.
struct Stopwatch {
  Duration simulated{};
  Duration real = never;
};

enum class Wake : std::uint8_t { Woken, TimedOut, Interrupted };

struct Wait {
  enum class For : std::uint8_t {
    Mutex,
    Condition,
    Semaphore,
    Barrier,
    Futex,
    Initialiser,
    Thread,
    Time,
    Input
  };

  For what = For::Time;
  Address object{};
  Duration deadline = never;
  std::uint32_t channels = ~0U;  ///< A futex's bit set.
  /// For what happens outside the process. The watchdog asks.
  std::function<bool()> isReady;
  Stopwatch start;
  std::uint64_t ticket = 0;  ///< Waits are numbered in the order in which they begin.
};

struct Thread {
  enum class State : std::uint8_t {
    Runnable,
    Blocked,
    Outside,  ///< Lost its turn in a system call or in uninstrumented code.
    Finished,
  };

  /// Its index in clocks. Slots are reused.
  ThreadId slot;
  std::uint32_t number = 0;
  ThreadClocks clocks;
  Hot* hot = nullptr;  ///< None until it starts.
  pthread_t handle{};
  pid_t kernelId = 0;
  Bytes stack;
  Bytes crashStack;
  bool isDetached = false;
  bool isCancelled = false;
  bool refusesCancel = false;
  bool callFails = false;      ///< A handler without `SA_RESTART` ran in its last wait.
  bool isInterrupted = false;  ///< Its next wait ends at once.
  bool hasPassedBarrier = false;
  /// An uninstrumented library made it, and may synchronise with it unseen.
  bool isForeign = false;
  /// The object that stands for the library which it has called or belongs to. See calls/libraries.cpp.
  Address library{};
  Pc lastCall{};
  std::array<siginfo_t, 16> signals{};

  int ignoresAccesses = 0;
  int ignoresSync = 0;

  State state = State::Runnable;
  Wait wait;
  Wake wake = Wake::Woken;
  std::atomic<std::uint32_t> turn = 0;
  std::int32_t granted = 0;  ///< The budget that it last left the library with.
  std::int64_t priority = 0;
  Duration lastRan{};
  unsigned idleSteps = 0;  ///< Atomic operations in a row that neither learnt nor changed anything.

  Epoch now() const { return clocks.clock.of(slot); }
};

}  // namespace fencepost::native
