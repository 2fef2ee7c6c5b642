#include "native/schedule/scheduler.hpp"

#include "native/schedule/watchdog.hpp"

namespace fencepost::native {
namespace {

// Simulated time is close to what the work takes under the library.
constexpr Duration accessTime{4};
constexpr Duration stepTime{80};
constexpr Duration switchTime{4'000};
/// After this long, the thread that has waited longest runs.
constexpr Duration rotation = std::chrono::milliseconds(2);

}  // namespace

void Scheduler::startWatching() {
  if (std::exchange(isWatched_, true)) return;
  using std::chrono::ceil, std::chrono::milliseconds;
  monotonicStart_ = ceil<milliseconds>(realTime());
  calendarStart_ = ceil<milliseconds>(realTime(CLOCK_REALTIME));
  now_ = {};
  for (Thread* thread : living_) thread->lastRan = {};
  nextRotation_ = rotation;
  Watchdog::start(*this);
}

Duration Scheduler::timeOn(clockid_t clock) const {
  if (!isWatched_) return realTime(clock);
  return now_ +
         (clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE ? calendarStart_ : monotonicStart_);
}

Duration Scheduler::deadlineAt(clockid_t clock, const timespec* time) {
  if (time == nullptr) return never;
  startWatching();
  return now_ + (durationOf(*time) - timeOn(clock));
}

Duration Scheduler::deadlineAfter(Duration duration) {
  if (duration == never) return never;
  startWatching();
  return now_ + duration;
}

void Scheduler::add(Thread& thread) {
  if (!living_.empty()) startWatching();
  living_.push_back(&thread);
  strategy_.admit(thread);
  thread.state = Thread::State::Outside;
  makeRunnable(thread);
}

void Scheduler::finish(Thread& thread) {
  withdraw(thread, Thread::State::Finished);
  std::erase(living_, &thread);
  if (running_ != &thread) return;
  handToAny();
  deliver();
}

void Scheduler::keepOnly(Thread& self) {
  for (Thread* thread : living_) {
    strategy_.runs(*thread);
    if (thread != &self) thread->state = Thread::State::Finished;
  }
  living_ = runnable_ = {&self};
  nextDeadline_ = never;
  if (!isWatched_) return;
  // Clocks must not go back. Simulation starts afresh with the child's first thread.
  isWatched_ = false;
  std::atomic<std::uint32_t> nobody = 0;
  const Duration lead = monotonicStart_ + now_ - realTime();
  if (lead > Duration()) sleepWhile(nobody, 0, lead);
}

void Scheduler::makeRunnable(Thread& thread) {
  thread.state = Thread::State::Runnable;
  thread.lastRan = now_;
  runnable_.push_back(&thread);
  needsBudget_ = true;
}

void Scheduler::withdraw(Thread& thread, Thread::State state) {
  thread.state = state;
  strategy_.runs(thread);
  std::erase(runnable_, &thread);
}

void Scheduler::handTo(Thread& next) {
  now_ += switchTime;
  running_ = toWake_ = &next;
  strategy_.runs(next);
  needsBudget_ = true;
  next.idleSteps = 0;
  next.turn.store(1, std::memory_order_release);
}

void Scheduler::handToAny() {
  if (!runnable_.empty()) return handTo(strategy_.pick(runnable_));
  if (running_ == nullptr) return;
  // The earliest deadline may be that of a thread which was woken before it.
  expireTimers();
  // On a busy machine, a trip through the watchdog would take far longer than a short sleep.
  constexpr Duration mostSpin = std::chrono::microseconds(200);
  if (runnable_.empty() && nextDeadline_ - now_ < mostSpin) {
    const Duration end = realTime() + (nextDeadline_ - now_);
    while (realTime() < end) __builtin_ia32_pause();
    now_ = nextDeadline_;
    expireTimers();
  }
  if (!runnable_.empty()) return handTo(strategy_.pick(runnable_));
  running_ = nullptr;
  idleSince_ = realTime();
  ++watchdogBell_;
  wakeSleeper(watchdogBell_);
}

void Scheduler::endIdleness() {
  if (running_ != nullptr) return;
  catchUp();
  handToAny();
}

void Scheduler::deliver() {
  if (Thread* next = std::exchange(toWake_, nullptr)) wakeSleeper(next->turn);
}

void Scheduler::awaitTurn(Thread& self) {
  while (running_ != &self) {
    self.turn = 0;
    if (self.state == Thread::State::Blocked && hot.signals != 0) {
      unblock(self, Wake::Interrupted);
      endIdleness();
      continue;
    }
    // Woken under the lock, the next thread would only block on it. A stale wake-up harms no futex.
    Thread* const next = std::exchange(toWake_, nullptr);
    lock.unlock();
    if (next != nullptr) wakeSleeper(next->turn);
    sleepWhile(self.turn, 0);
    lock.lock();
  }
  toWake_ = nullptr;
}

void Scheduler::switchTo(Thread& self, Thread& next) {
  if (&next == &self) return;
  self.lastRan = now_;
  handTo(next);
  awaitTurn(self);
}

void Scheduler::enter(Thread& self) {
  ++entries_;
  const std::int32_t left = std::max(hot.budget.load(std::memory_order_relaxed), 0);
  hot.budget.store(0, std::memory_order_relaxed);
  if (running_ == &self) {
    now_ += accessTime * std::max(self.granted - left, 0);
    self.granted = left;
    return;
  }
  if (self.state == Thread::State::Outside) makeRunnable(self);
  endIdleness();
  awaitTurn(self);
}

std::int32_t Scheduler::leave(Thread& self) {
  if (std::exchange(needsBudget_, false)) self.granted = strategy_.budget(hasRivals());
  return self.granted;
}

void Scheduler::step(Thread& self, Touch touch) {
  now_ += stepTime;
  needsBudget_ = true;
  if (now_ >= nextDeadline_) expireTimers();
  if (!hasRivals()) return;
  if (now_ >= nextRotation_) {
    nextRotation_ = now_ + rotation;
    self.lastRan = now_;
    return switchTo(self, **std::ranges::min_element(runnable_, {}, &Thread::lastRan));
  }
  switchTo(self, self.idleSteps > strategy_.spinLimit() ? strategy_.atYield(self, runnable_)
                                                        : strategy_.atStep(self, touch, runnable_, now_));
}

void Scheduler::yield(Thread& self) {
  constexpr Duration yieldTime{500};
  now_ += yieldTime;
  self.idleSteps = ~0U / 2;
  step(self);
  self.idleSteps = 0;
}

Wake Scheduler::block(Thread& self, Wait wait) {
  startWatching();
  if (std::exchange(self.isInterrupted, false)) return Wake::Interrupted;
  if (wait.deadline <= now_) {
    yield(self);
    return Wake::TimedOut;
  }
  self.wait = std::move(wait);
  self.wait.ticket = ++waitsBegun_;
  if (self.wait.isReady) self.wait.start = stopwatch();
  nextDeadline_ = std::min(nextDeadline_, self.wait.deadline);
  withdraw(self, Thread::State::Blocked);
  handToAny();
  awaitTurn(self);
  self.wait.isReady = nullptr;
  return self.wake;
}

void Scheduler::unblock(Thread& thread, Wake wake) {
  thread.wake = wake;
  makeRunnable(thread);
}

const Thread* Scheduler::longestWaiting(Address object, std::uint32_t channels) const {
  const Thread* longest = nullptr;
  for (const Thread* thread : living_) {
    if (waitsAt(*thread, object, channels) &&
        (longest == nullptr || thread->wait.ticket < longest->wait.ticket))
      longest = thread;
  }
  return longest;
}

int Scheduler::wake(Address object, int most, std::uint32_t channels) {
  if (runnable_.size() == living_.size()) return 0;
  boost::container::small_vector<Thread*, 8> waiting;
  for (Thread* thread : living_) {
    if (waitsAt(*thread, object, channels)) waiting.push_back(thread);
  }
  while (std::ssize(waiting) > std::max(most, 0))
    waiting.erase(waiting.begin() + random_.below(waiting.size()));
  for (Thread* thread : waiting) unblock(*thread, Wake::Woken);
  return static_cast<int>(waiting.size());
}

void Scheduler::keepUpWith(Stopwatch start) {
  if (start.real == never) return;
  if (running_ == nullptr) catchUp();
  const Duration due = start.simulated + (realTime() - start.real);
  constexpr Duration mostJump = std::chrono::milliseconds(10);
  now_ = std::max(now_, nextDeadline_ > due ? due : std::min(due, now_ + mostJump));
}

bool Scheduler::pollInput(bool isFromOutside) {
  bool any = false;
  for (Thread* thread : living_) {
    if (thread->state != Thread::State::Blocked || !thread->wait.isReady || !thread->wait.isReady()) continue;
    if (isFromOutside) keepUpWith(thread->wait.start);
    unblock(*thread, Wake::Woken);
    any = true;
  }
  return any;
}

void Scheduler::expireTimers() {
  nextDeadline_ = never;
  for (Thread* thread : living_) {
    if (thread->state != Thread::State::Blocked) continue;
    if (thread->wait.deadline <= now_) {
      thread->wake = Wake::TimedOut;
      makeRunnable(*thread);
    } else {
      nextDeadline_ = std::min(nextDeadline_, thread->wait.deadline);
    }
  }
}

void Scheduler::catchUp() {
  if (!isWatched_) return;
  const Duration real = realTime();
  now_ = std::max(now_, std::min(nextDeadline_, now_ + (real - std::exchange(idleSince_, real))));
}

void Scheduler::answerNudge() {
  if (!isNudged_.exchange(false)) return;
  for (Thread* thread : living_) {
    const Wait::For what = thread->wait.what;
    if (thread->state == Thread::State::Blocked &&
        (what == Wait::For::Mutex || what == Wait::For::Semaphore || what == Wait::For::Futex))
      unblock(*thread, Wake::Woken);
  }
}

}  // namespace fencepost::native
