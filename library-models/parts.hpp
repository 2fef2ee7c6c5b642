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
/// Leaves the bytes from `first` to `last` as those of a destroyed object.
void destroyBytes(Byte* first, const Byte* last) PRIMITIVE("destroy8");
void destroyWords(Word* first, const Word* last) PRIMITIVE("destroy64");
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

// cancellation.cpp
/// Is a request to cancel this thread waiting to be acted on?
bool isCancelled();
[[noreturn]] void actOnCancellation();
inline void cancellationPoint() {
  if (cancels && isCancelled()) actOnCancellation();
}
/// A call that POSIX allows to be a cancellation point.
void optionalCancellationPoint();
/// Waits until `thread` is about to end, as a cancellation point.
void awaitOrCancel(Handle thread);
/// A thread is released when it is joined or detached.
enum class Milestone : Byte { Ended = 1, Released = 2 };
void announce(Handle thread, Milestone reached);

// keys.cpp
void runKeyDestructors();

// standard_exceptions.cpp
[[noreturn]] void throwSystemError(int number);

// numbers.cpp
long parseLong(const Byte* text, const Byte** end, int base);
Word parseUnsigned(const Byte* text, const Byte** end, int base);
/// The text of the floating-point number at `text`, for `doubleFrom` and its kin.
Word takeReal(const Byte* text, const Byte** end);

// random.cpp
/// Numbers whose values the program cannot rely on.
unsigned nextRandom();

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
Word printBytes(const Byte* bytes, Word size, bool endsLine = false);
int printWithin(Byte* buffer, Word size, const Byte* pattern, ...) __asm__("snprintf");

// files.cpp
/// A `FILE`.
struct Stream {
  int descriptor;
};
extern const Stream* const standardInput __asm__("stdin");
extern const Stream* const standardOutput __asm__("stdout");
/// One call on a stream. It is an error if that is closed, and waits while another thread has it locked.
class StreamUse {
 public:
  explicit StreamUse(const Stream* stream) : stream_(stream) {
    if (watchesStreams) begin();
  }
  StreamUse(const StreamUse&) = delete;
  StreamUse& operator=(const StreamUse&) = delete;
  ~StreamUse() {
    if (locksStreams) end();
  }

 private:
  void begin() const;
  void end() const;
  const Stream* stream_;
};

// input.cpp
/// The next byte of standard input, or -1. It stays there unless it is `taken`.
int nextInput(bool taken);
/// False at the start of the input.
bool stepBackInInput();
/// Is there no input? A program that waits for a key before it ends then goes on.
bool skipsKey();

// scan.cpp
struct Scanned {
  int count;
  bool looksAhead;  ///< It has looked at the byte after those that it has read.
};
/// As `vsscanf`. It leaves `text` after what it has read.
Scanned scan(const Byte*& text, const Byte* pattern, __builtin_va_list arguments);

// process.cpp
int& errorNumber();
/// Sets `errno`, and gives -1.
inline int failWith(int number) { return errorNumber() = number, -1; }
void runThreadDestructors();
/// Has `function` called when the thread ends, after the destructors of its thread-local variables.
void afterThreadDestructors(Callback function, Byte* argument);
[[noreturn]] void finishThread(Byte* result);
[[noreturn]] void exitThread(Byte* result);
/// Calls the handler of `std::terminate`. If that returns, it is the error `cause`.
[[noreturn]] void terminate(ErrorKind cause);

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

/// A value that the program must not rely on.
template <class T>
T supposed(T value) {
  noteCaveat(true, Caveat::Environment);
  return value;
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
