// Clocks and sleeping. All clocks are one atomic, so none goes back along `hb`. It moves when a thread sleeps
// or times out. Where the user's code reads it, it may also have jumped far ahead, past any deadline.
#include "library-models/parts.hpp"

namespace fencepost::runtime {
namespace {

constexpr long second = 1'000'000'000;
/// The fractions make sums and differences of times carry.
constexpr long longDelay = 8L * 24 * 3600 * second + 350'000'000;
/// Far enough from the end of the range for many such waits.
constexpr long longestWait = 365L * 24 * 3600 * second;
constexpr long start = 1'700'000'000 * second + 999'000'000;

long present = start;

long readClock() {
  if (isDelayed()) passTime(longDelay);
  clockAccess(&present);
  return __atomic_load_n(&present, __ATOMIC_RELAXED);
}

}  // namespace

// Without a branch, so that a sleep whose length nobody looks at leaves only its reads.
long Time::total() const {
  return __builtin_elementwise_min(seconds, __LONG_MAX__ / second - 1) * second + nanoseconds;
}

void passTime(long nanoseconds) {
  if (!readsClocks || nanoseconds <= 0) return;
  clockAccess(&present);
  __atomic_fetch_add(&present, nanoseconds < longestWait ? nanoseconds : longestWait, __ATOMIC_RELAXED);
}

int timeOut(const Time& deadline) {
  const long end = deadline.total();
  if (!deadline.isValid()) return error::invalid;
  if (!readsClocks) return error::timedOut;
  clockAccess(&present);
  __atomic_fetch_max(&present, end, __ATOMIC_RELAXED);
  return error::timedOut;
}

MODEL("std::chrono::steady_clock::now()", long steadyNow()) { return readClock(); }
MODEL("std::chrono::system_clock::now()", long systemNow()) { return readClock(); }
// libc++'s system clock counts microseconds.
MODEL("_ZNSt3__16chrono12system_clock3nowEv", long systemNowLibcxx()) { return readClock() / 1000; }
MODEL("clock", long processorTime()) { return (readClock() - start) / 1000; }

MODEL("clock_gettime", int getTime(int /*clock*/, Time* time)) {
  const long now = readClock();
  time->seconds = now / second;
  time->nanoseconds = now % second;
  return 0;
}
MODEL("timespec_get", int getTimeC11(Time* time, int base)) { return getTime(0, time), base; }

MODEL("gettimeofday", int getTimeOfDay(long* time, Byte* /*zone*/)) {
  const long now = readClock();
  time[0] = now / second;
  time[1] = now % second / 1000;
  return 0;
}

MODEL("time", long getSeconds(long* result)) {
  const long now = readClock() / second;
  if (result != nullptr) *result = now;
  return now;
}
MODEL("difftime", double secondsBetween(long later, long earlier)) {
  return static_cast<double>(later - earlier);
}

MODEL("sleep", unsigned sleepSeconds(unsigned seconds)) { return passTime(seconds * second), 0; }
MODEL("usleep", int sleepMicroseconds(unsigned microseconds)) { return passTime(microseconds * 1000L), 0; }
MODEL("nanosleep", int sleepPosix(const Time* time, Time*)) { return passTime(time->total()), 0; }
MODEL("thrd_sleep", int sleepC11(const Time* time, Time*)) { return passTime(time->total()), 0; }
MODEL("clock_nanosleep", int sleepOnClock(int /*clock*/, int isDeadline, const Time* time, Time*)) {
  return isDeadline != 0 ? static_cast<void>(timeOut(*time)) : passTime(time->total()), 0;
}
MODEL("std::this_thread::sleep_for(std::chrono::duration<long long, std::ratio<1l, 1000000000l>> const&)",
      void sleepLibcxx(const long* nanoseconds)) {
  passTime(*nanoseconds);
}

MODEL("sched_yield", int yieldPosix()) { return 0; }
MODEL("pthread_yield", int yieldThread()) { return 0; }
MODEL("thrd_yield", void yieldC11()) {}

}  // namespace fencepost::runtime
