// One thread runs at a time, so the seed alone decides a run. Time is simulated for the same reason: it
// passes with the work done, and only follows the real clock while no thread can run.
//
// All but `lock` need the lock. A call that switches threads gives it up meanwhile.
#pragma once

#include "native/schedule/strategy.hpp"

namespace fencepost::native {

class Scheduler {
 public:
  Scheduler(std::uint64_t seed, Random& random) : random_(random), strategy_(seed, random) {}

  Lock lock;

  std::string_view strategyName() const { return strategy_.name(); }

  void add(Thread& thread);
  /// The thread will not come back.
  void finish(Thread& thread);
  /// In a forked child, which has no other thread.
  void keepOnly(Thread& self);

  /// Waits for the thread's turn, and counts the accesses that it has made since it was last here.
  void enter(Thread& self);
  /// The thread's budget of plain accesses.
  std::int32_t leave(Thread& self);

  /// Lets the strategy preempt the thread.
  void step(Thread& self, Touch touch = {});
  void yield(Thread& self);
  Wake block(Thread& self, Wait wait);
  void unblock(Thread& thread, Wake wake);
  /// Wakes some of the threads that wait at an object. Returns how many.
  int wake(Address object, int most = std::numeric_limits<int>::max(), std::uint32_t channels = ~0U);
  const Thread* longestWaiting(Address object, std::uint32_t channels) const;
  /// Wakes the threads whose input has come. Returns whether there were any.
  bool pollInput(bool isFromOutside = false);
  /// From a thread that has ended, but may still have released what others wait for. Needs no lock.
  void nudge() { isNudged_ = true; }

  const std::vector<Thread*>& living() const { return living_; }
  bool hasRivals() const { return runnable_.size() > 1; }

  /// Until the first thread is made or waits, clocks and sleeps are real.
  bool simulatesTime() const { return isWatched_; }
  Duration now() const { return now_; }
  Duration timeOn(clockid_t clock) const;
  Duration deadlineAt(clockid_t clock, const timespec* time);
  Duration deadlineAfter(Duration duration);
  Stopwatch stopwatch() const { return isWatched_ ? Stopwatch{now_, realTime()} : Stopwatch{}; }
  /// Makes the wait last as long as it really did, unless that would cut other threads' timeouts short.
  void keepUpWith(Stopwatch start);
  void spend(Duration duration) { now_ += duration; }

 private:
  static bool waitsAt(const Thread& thread, Address object, std::uint32_t channels) {
    return thread.state == Thread::State::Blocked && thread.wait.object == object &&
           (thread.wait.channels & channels) != 0;
  }

  friend class Watchdog;

  void startWatching();
  void makeRunnable(Thread& thread);
  void withdraw(Thread& thread, Thread::State state);
  /// Gives the turn away. The caller must then call `deliver`.
  void handTo(Thread& next);
  void handToAny();
  void endIdleness();
  void deliver();
  void awaitTurn(Thread& self);
  void switchTo(Thread& self, Thread& next);
  void expireTimers();
  /// Lets the time for which no thread could run pass.
  void catchUp();
  void answerNudge();

  Random& random_;
  Strategy strategy_;
  std::vector<Thread*> living_;
  std::vector<Thread*> runnable_;
  Thread* running_ = nullptr;
  Thread* toWake_ = nullptr;
  bool needsBudget_ = true;
  std::uint64_t entries_ = 0;

  Duration now_{};
  Duration nextDeadline_ = never;
  Duration nextRotation_{};
  Duration idleSince_{};
  Duration monotonicStart_{};
  Duration calendarStart_{};

  bool isWatched_ = false;
  std::atomic<std::uint32_t> watchdogBell_ = 0;
  std::atomic<bool> isNudged_ = false;
  std::uint64_t waitsBegun_ = 0;
};

}  // namespace fencepost::native
