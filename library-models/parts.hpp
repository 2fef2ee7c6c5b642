// What the parts of the runtime ask of each other.
#pragma once

#include "library-models/primitives.hpp"

namespace fencepost::runtime {

// strings.cpp
void fill(Byte* to, Byte value, Word size) PRIMITIVE("fill");
void copy(Byte* to, const Byte* from, Word size) PRIMITIVE("copy");
/// Reads bytes that go nowhere else, and that may be uninitialised.
void readBytes(const Byte* from, Word size) PRIMITIVE("read_bytes");
/// Reads a string, but no more than `most` characters.
Word lengthOf(const Byte* text, Word most) PRIMITIVE("length_of");
const Byte* findString(const Byte* text, const Byte* wanted) __asm__("strstr");
inline constexpr Word unlimited = ~Word{0};

// clocks.cpp
/// Linux's numbers.
enum class Clock : int { Real = 0, Monotonic = 1, Process = 2 };
/// A deadline can be given on these two.
inline bool isForDeadlines(Clock clock) { return clock == Clock::Real || clock == Clock::Monotonic; }

struct Time {
  long seconds;
  long nanoseconds;

  long total() const;
  bool isValid() const { return static_cast<Word>(nanoseconds) < 1'000'000'000; }
  /// It compares only with 0, so a duration that comes from a clock counts as a test of that reading.
  bool isValidDuration() const { return (seconds | nanoseconds | (999'999'999 - nanoseconds)) >> 63 == 0; }
  /// A deadline that is half a century away means none.
  bool isEndless(Clock clock) const;
};
inline constexpr int timedOutC11 = 4;
inline constexpr int failedC11 = 2;
/// What a timed call of <threads.h> gives in place of an error number.
inline int resultC11(int number) {
  return number == 0 ? 0 : number == error::timedOut ? timedOutC11 : failedC11;
}
/// Lets `clock` reach `deadline`, and gives `ETIMEDOUT`, or else `EINVAL`.
int timeOut(const Time& deadline, Clock clock);
void passTime(long nanoseconds) PRIMITIVE("pass_time");

// keys.cpp
void runKeyDestructors();

// standard_exceptions.cpp
[[noreturn]] void throwSystemError(int number);

// numbers.cpp
long parseLong(const Byte* text, const Byte** end, int base);
double parseDouble(const Byte* text, const Byte** end);

// format.cpp
/// As `vsnprintf`, or if it `prints` as `vprintf`.
int format(Byte* to, Word room, bool prints, const Byte* pattern, __builtin_va_list arguments);

// output.cpp
/// What one call prints. It does nothing unless output is kept.
class Printer {
 public:
  void put(Byte character) {
    if (keepsOutput) text_ = pack(text_, character);
  }
  void put(const Byte* bytes, Word count) {
    for (Word i = 0; keepsOutput && i < count; ++i) put(bytes[i]);
  }
  void finish() const {
    if (keepsOutput && text_ != 0) emit(text_);
  }

 private:
  static void emit(Word text);
  Word text_ = 0;
};
int printWithin(Byte* buffer, Word size, const Byte* pattern, ...) __asm__("snprintf");

// process.cpp
int& errorNumber();
/// Sets `errno`, and gives -1.
inline int failWith(int number) { return errorNumber() = number, -1; }
void runThreadDestructors();
/// Has `function` called when the thread ends, after the destructors of its thread-local variables.
void afterThreadDestructors(Callback function, Byte* argument);
[[noreturn]] void finishThread(Byte* result);

// exceptions.cpp
[[noreturn]] void unwindThread(Byte* result);
/// In the outermost handler of a thread: what was passed to `unwindThread`. Any other exception is an error.
Byte* resultOfUnwinding();

// mutexes.cpp
struct Mutex;
/// Would a wait with it fail with `EPERM`?
bool refusesWait(Mutex* mutex);
// The two halves of a wait on a condition variable.
void leaveMutex(Mutex* mutex);
void reenterMutex(Mutex* mutex, bool strictly);

/// A location that only the model uses, beside `object`. See `Address::ghost`.
template <class T, class Object>
T* ghostOf(Object* object, Word number) {
  return reinterpret_cast<T*>(reinterpret_cast<Word>(object) | Word{1} << 62 | number << 48);
}

/// Whether a synchronisation object may be used. Each use reads this plainly, and initialisation and
/// destruction write it. So a use that is not ordered between them is a race, and one of dead memory is a
/// memory error.
class Status {
 public:
  void initialise() {
    mayBeUninitialised(&word_);
    check(word_ != initialised, ErrorKind::InitialisedTwice);
    shownAs(this, "initialise");
    word_ = initialised;
  }
  /// As a constructor or a static initialiser leaves it.
  void construct() { shownAs(this, "initialise"), word_ = 0; }
  void destroy() { shownAs(this, "destroy"), word_ = destroyed; }
  /// For an object that a static initialiser can make.
  void requireAlive() const { check(word_ != destroyed, ErrorKind::Misuse); }
  void requireInitialised() const { check(word_ == initialised, ErrorKind::Misuse); }

 private:
  static constexpr int initialised = 0x5EA7ED01;
  static constexpr int destroyed = -1;
  int word_;
};

}  // namespace fencepost::runtime
