// The runtime stands in for the C and C++ libraries inside checked programs. Clang compiles it to bitcode
// at build time, and it is linked into each program. These primitives become single IR instructions.
//
// It includes no library's header, so it is tied to none. What it knows of them is their public names, and
// the layouts that their binary interfaces fix.
#pragma once

#include "core-lang/ir/allocation_kind.hpp"
#include "core-lang/ir/caveat.hpp"
#include "core-lang/ir/error_kind.hpp"
#include "core-lang/ir/float_format.hpp"
#include "core-lang/ir/lockset_op.hpp"

/// Begins the definition of a function that models `symbol`. A function of the C++ library is given by its
/// readable name, without inline namespaces: see passes/substitutes.hpp.
#define MODEL(symbol, ...)     \
  __VA_ARGS__ __asm__(symbol); \
  __VA_ARGS__
#define PRIMITIVE(name) __asm__("__fencepost_" name)

namespace fencepost::runtime {

using Byte = unsigned char;
using Word = unsigned long;
using Handle = unsigned long;
using Routine = Byte* (*)(Byte*);
using Callback = void (*)(Byte*);

/// The values of `errno`.
namespace error {
inline constexpr int notPermitted = 1;
inline constexpr int badDescriptor = 9;
inline constexpr int tryAgain = 11;
inline constexpr int noMemory = 12;
inline constexpr int busy = 16;
inline constexpr int invalid = 22;
inline constexpr int range = 34;
inline constexpr int wouldDeadlock = 35;
inline constexpr int timedOut = 110;
}  // namespace error

/// Starts `routine(first, second)`.
Handle fork(Word routine, Word first, Word second) PRIMITIVE("fork");
/// The same for a pthread, which the end of `main` joins if nothing else does.
Handle forkPthread(Word routine, Word first, Word second) PRIMITIVE("fork_pthread");
Byte* join(Handle thread) PRIMITIVE("join");
/// Waits for a thread in any state, and gives the number of threads that it forked.
Word awaitEnd(Handle thread) PRIMITIVE("await_end");
void joinUnjoined(bool destructorsFollow) PRIMITIVE("join_unjoined");
void detach(Handle thread) PRIMITIVE("detach");
/// The upper half of every handle.
inline constexpr Word threadIds = 0x74;
Handle self() PRIMITIVE("self");
Word children() PRIMITIVE("children");
Handle child(Handle parent, Word ordinal) PRIMITIVE("child");
[[noreturn]] void endThread(Byte* result) PRIMITIVE("exit");
/// Ends the main thread. The others need not end then.
[[noreturn]] void endProcess() PRIMITIVE("exit_process");
void noteThrow() PRIMITIVE("throw");
/// Leaves calls until one has a handler.
[[noreturn]] void unwind() PRIMITIVE("unwind");

void lock(int* mutex) PRIMITIVE("lock");
/// Gives the state that it found, which is 0 if it took the mutex.
int tryLock(int* mutex) PRIMITIVE("trylock");
// The same for a mutex that its thread must not end with.
void lockStrictly(int* mutex) PRIMITIVE("lock_strictly");
int tryLockStrictly(int* mutex) PRIMITIVE("trylock_strictly");
void unlock(int* mutex) PRIMITIVE("unlock");
bool holds(int* mutex, LocksetOp change) PRIMITIVE("holds");
/// An acquire update that takes 1 from a count unless that is 0. Gives the count that it found.
int countDown(int* count) PRIMITIVE("count_down");
/// A relaxed update that adds 1 to a count unless that is negative. Gives the count that it found.
int countUp(int* count) PRIMITIVE("count_up");
void notifyOne(const Byte* atomic) PRIMITIVE("notify_one");
void notifyAll(const Byte* atomic) PRIMITIVE("notify_all");
bool wakesSpuriously() PRIMITIVE("wake_spuriously");
/// Whether a timed wait joins the waiters. One that does not is a wait that nobody notices.
bool joinsWaiters() PRIMITIVE("timed_wait");
/// Marks the moment at which a timed wait that has not joined the waiters holds the least.
void idle() PRIMITIVE("idle");
/// Marks a timed wait that has joined the waiters, and left again unnoticed.
void unnoticed() PRIMITIVE("unnoticed");
/// How long the thread is held up before it reads a clock. That reading must be the next `clockAccess` load.
long delay() PRIMITIVE("delay");
/// Gives `seed`, of which any value would do. So it is no test of a clock that it comes from.
Word arbitrary(Word seed) PRIMITIVE("arbitrary");
/// Has the C++ library made this call of a POSIX function? Its own contract then applies.
bool inStandardCall() noexcept PRIMITIVE("in_standard_call");
/// True only of an object that is known never to be freed.
bool isStatic(const volatile void* object) PRIMITIVE("is_static");
/// Makes this iteration of the loops around it no spin.
void progress() PRIMITIVE("progress");

Byte* allocate(Word size, Word alignment, AllocationKind allocationKind) PRIMITIVE("allocate");
/// It makes no writes, but takes one of the few large objects that a thread can have.
Byte* allocateZeros(Word size, Word alignment, AllocationKind allocationKind) PRIMITIVE("allocate_zeroed");
/// `size` is 0 if the caller does not know it.
void release(Byte* object, Word size, AllocationKind allocationKind) PRIMITIVE("free");
void endLocals(Word kept) PRIMITIVE("end_locals");

// Each of these describes the event that comes next, which is on `object`.
/// It stands for the whole call in traces, as `label` and the object's name.
void shownAs(const volatile void* object, const char* label) PRIMITIVE("label");
void mayBeUninitialised(const volatile void* object) PRIMITIVE("copies");
/// It is a store that leaves its bytes as those of a destroyed object.
void destroys() PRIMITIVE("destroys");
void beginsWait(const volatile void* object) PRIMITIVE("begins_wait");
/// It is an access to a set of `Waiters`.
void onWaiterSet(const volatile void* object) PRIMITIVE("waiter_set");
/// It is no lasting effect, and no reason to go round a loop again.
void clockAccess(const volatile void* object) PRIMITIVE("clock_access");
/// See `SyncRole::Commutes`.
void commutes(const volatile void* object, Word size) PRIMITIVE("commutes");
void sleeps(const volatile void* object) PRIMITIVE("sleeps");

/// One word that stands for two.
Word pack(Word first, Word second) PRIMITIVE("pack");
/// Every number below `count` is explored.
Word choose(Word count) PRIMITIVE("choose");
/// The same, but a fair schedule may always get 0.
Word chooseSpuriously(Word count) PRIMITIVE("choose_spuriously");
/// Drops the execution unless `condition` holds.
void assume(bool condition) PRIMITIVE("assume");
void check(bool condition, ErrorKind errorKind) PRIMITIVE("check");
void noteCaveat(bool condition, Caveat caveat) PRIMITIVE("note_caveat");
[[noreturn]] void halt(ErrorKind errorKind) PRIMITIVE("halt");
/// Refuses the program for something that has no model. The user is also told to try `run`.
[[noreturn]] void refuse(const char* message) PRIMITIVE("refuse");
/// Refuses one use of a call that has a model. The message, which stands alone, says what the model covers.
[[noreturn]] void refuseUse(const char* message) PRIMITIVE("refuse_use");
Byte floatCharacter(long double number, Word format) PRIMITIVE("float_character");
// Each reads a text that `pack` has chained, letter by letter.
float floatFrom(Word text) PRIMITIVE("parse_float");
double doubleFrom(Word text) PRIMITIVE("parse_double");
long double longDoubleFrom(Word text) PRIMITIVE("parse_long_double");
/// The mask of the indeterminate bits in a byte that is loaded for nothing else.
Byte unsetBitsOf(Byte loaded) PRIMITIVE("unset.byte");

// The lowering defines these for each program.
extern const bool hasDestructors PRIMITIVE("has_destructors");
extern const bool hasThreadDestructors PRIMITIVE("has_thread_destructors");
/// Has it a handler that a throw or `pthread_exit` could reach? If not, it has no landing pads.
extern const bool unwinds PRIMITIVE("unwinds");
extern const bool readsClocks PRIMITIVE("reads_clocks");
extern const bool readsErrno PRIMITIVE("reads_errno");
extern const bool reallocates PRIMITIVE("reallocates");
extern const bool hasKeys PRIMITIVE("has_keys");
extern const bool notifiesOne PRIMITIVE("notifies_one");
extern const bool keepsOutput PRIMITIVE("keeps_output");
extern const bool cancels PRIMITIVE("cancels");
extern const bool locksStreams PRIMITIVE("locks_streams");
/// Does it matter which stream a call is on?
extern const bool watchesStreams PRIMITIVE("watches_streams");
extern const bool setsTerminate PRIMITIVE("sets_terminate");
extern const int argumentCount PRIMITIVE("argument_count");
extern Byte** const programArguments PRIMITIVE("arguments");
/// It has code that starts a thread, and its `main` looks at its arguments.
extern const bool mayLackArguments PRIMITIVE("may_lack_arguments");
/// Standard input, and a 0 after it. Null if the user has given none.
extern const Byte* const input PRIMITIVE("input");
extern const Word inputSize PRIMITIVE("input_size");
void runConstructors() PRIMITIVE("constructors");
void runUserMain(int count, Byte** arguments, Byte** environment) PRIMITIVE("user_main");

}  // namespace fencepost::runtime
