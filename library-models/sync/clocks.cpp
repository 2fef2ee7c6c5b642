// Clocks and sleeping. One atomic holds the time that has passed, so no clock goes back along `hb`. Each
// clock adds its own epoch. Time passes when a thread sleeps or times out, and may pass before any reading
// that the program tests: see core-lang/ir/clock_readings.hpp.
#include "library-models/parts.hpp"

namespace fencepost::runtime {
namespace {

constexpr long second = 1'000'000'000;
/// Far enough from the end of the range for many such waits.
constexpr long longestWait = 365L * 24 * 3600 * second;
constexpr long halfCentury = 1'500'000'000;

long elapsed = 0;
/// The part of that in which threads have run.
long busy = 0;

/// One bit for each of Linux's clocks.
constexpr unsigned realClocks = 1U << 0U | 1U << 5U | 1U << 8U | 1U << 11U;
constexpr unsigned monotonicClocks = 1U << 1U | 1U << 4U | 1U << 6U | 1U << 7U | 1U << 9U;
constexpr unsigned processorClocks = 1U << 2U | 1U << 3U;

bool isAmong(Clock clock, unsigned clocks) {
  const auto number = static_cast<unsigned>(clock);
  return number < 32 && (clocks >> number & 1U) != 0;
}

bool exists(Clock clock) { return isAmong(clock, realClocks | monotonicClocks | processorClocks); }

/// The fractions make sums and differences of times carry.
long epochOf(Clock clock) {
  if (isAmong(clock, processorClocks)) return 0;
  return (isAmong(clock, realClocks) ? 1'700'000'000 : 100'000) * second + second - 1;
}

void add(long* count, long nanoseconds) {
  clockAccess(count);
  __atomic_fetch_add(count, nanoseconds, __ATOMIC_RELAXED);
}

long readClock(Clock clock) {
  const bool isProcessors = isAmong(clock, processorClocks);
  const long* count = isProcessors ? &busy : &elapsed;
  const long epoch = epochOf(clock);
  shownAs(nullptr, "|time passes");
  if (const long late = delay(); late != 0) {
    add(&elapsed, late);
    if (isProcessors) add(&busy, late);
  }
  clockAccess(count);
  return epoch + __atomic_load_n(count, __ATOMIC_RELAXED);
}

/// Gives 0 or `EINVAL`. It has no branch that matters, so the length of a sleep may be left out of a state.
int sleepFor(const Time& time) {
  const long length = time.total();
  const bool isValid = inStandardCall() || time.isValidDuration();
  if (isValid) passTime(length);
  return isValid ? 0 : error::invalid;
}

}  // namespace

long Time::total() const { return __builtin_elementwise_min(seconds, 5 * second) * second + nanoseconds; }

bool Time::isEndless(Clock clock) const { return seconds > epochOf(clock) / second + halfCentury; }

void passTime(long nanoseconds) {
  cancellationPoint();
  if (readsClocks && nanoseconds > 0) add(&elapsed, nanoseconds < longestWait ? nanoseconds : longestWait);
}

int timeOut(const Time& deadline, Clock clock) {
  const long end = deadline.total() - epochOf(clock);
  if (!deadline.isValid() || !exists(clock)) return error::invalid;
  if (!readsClocks) return error::timedOut;
  clockAccess(&elapsed);
  __atomic_fetch_max(&elapsed, end, __ATOMIC_RELAXED);
  return error::timedOut;
}

MODEL("std::chrono::steady_clock::now()", long steadyNow()) { return readClock(Clock::Monotonic); }
MODEL("std::chrono::system_clock::now()", long systemNow()) { return readClock(Clock::Real); }
// libc++'s system clock counts microseconds.
MODEL("_ZNSt3__16chrono12system_clock3nowEv", long systemNowLibcxx()) {
  return readClock(Clock::Real) / 1000;
}
/// The processor's counter, at one cycle a nanosecond.
MODEL("__fencepost_cycles", long countCycles()) { return readClock(Clock::Monotonic); }

MODEL("clock_getres", int getResolution(Clock clock, Time* resolution)) {
  if (!exists(clock)) return failWith(error::invalid);
  if (resolution != nullptr) resolution->seconds = 0, resolution->nanoseconds = supposed(1L);
  return 0;
}

MODEL("clock", long processorTime()) { return readClock(Clock::Process) / 1000; }

MODEL("clock_gettime", int getTime(Clock clock, Time* time)) {
  if (!exists(clock)) return failWith(error::invalid);
  const long now = readClock(clock);
  time->seconds = now / second;
  time->nanoseconds = now % second;
  return 0;
}
MODEL("timespec_get", int getTimeC11(Time* time, int base)) { return getTime(Clock::Real, time), base; }

MODEL("gettimeofday", int getTimeOfDay(long* time, Byte* /*zone*/)) {
  const long now = readClock(Clock::Real);
  time[0] = now / second;
  time[1] = now % second / 1000;
  return 0;
}

MODEL("time", long getSeconds(long* result)) {
  const long now = readClock(Clock::Real) / second;
  if (result != nullptr) *result = now;
  return now;
}
MODEL("difftime", double secondsBetween(long later, long earlier)) {
  return static_cast<double>(later - earlier);
}

MODEL("sleep", unsigned sleepSeconds(unsigned seconds)) { return passTime(seconds * second), 0; }
MODEL("usleep", int sleepMicroseconds(unsigned microseconds)) { return passTime(microseconds * 1000L), 0; }
MODEL("nanosleep", int sleepPosix(const Time* time, Time*)) {
  const int number = sleepFor(*time);
  if (readsErrno && number != 0) failWith(number);
  return number == 0 ? 0 : -1;
}
MODEL("thrd_sleep", int sleepC11(const Time* time, Time*)) { return sleepFor(*time) == 0 ? 0 : -2; }
MODEL("clock_nanosleep", int sleepOnClock(Clock clock, int isDeadline, const Time* time, Time*)) {
  if (!exists(clock)) return error::invalid;
  if (isDeadline == 0) return sleepFor(*time);
  cancellationPoint();
  return time->seconds >= 0 && timeOut(*time, clock) == error::timedOut ? 0 : error::invalid;
}
MODEL("std::this_thread::sleep_for(std::chrono::duration<long long, std::ratio<1l, 1000000000l>> const&)",
      void sleepLibcxx(const long* nanoseconds)) {
  passTime(*nanoseconds);
}

MODEL("sched_yield", int yieldPosix()) { return 0; }
MODEL("pthread_yield", int yieldThread()) { return 0; }
MODEL("thrd_yield", void yieldC11()) {}

}  // namespace fencepost::runtime
