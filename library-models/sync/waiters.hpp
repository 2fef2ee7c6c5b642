// The threads that sleep on an object, for condition variables and futexes.
//
// The set is one word in the object's ghost locations, so all operations on it have one order, which agrees
// with `hb`. Whoever takes a thread out leaves it a token, in a ghost location of its own. So a thread that
// has been woken never touches the object again, and that may be destroyed at once. These accesses release
// nothing.
#pragma once

#include "library-models/parts.hpp"

namespace fencepost::runtime {

class Waiters {
 public:
  /// An object can have a second set, which has nothing to do with the first.
  template <class Object>
  explicit Waiters(Object* object, bool isSecond = false)
      : object_(reinterpret_cast<Byte*>(object)), firstGhost_(isSecond ? 128 : 0) {}

  /// The main thread and its first children have small names. Deeper threads share the top places.
  static Word ownPlace() {
    const auto name = static_cast<unsigned>(self());
    return name < 64 ? name : 63 - name % 31;
  }

  bool isEmpty() const { return __atomic_load_n(set(), __ATOMIC_RELAXED) == 0; }

  /// Returns whether others wait too.
  bool enter() const {
    const Word bit = Word{1} << ownPlace();
    onWaiterSet(set());
    const Word others = __atomic_fetch_or(set(), bit, __ATOMIC_RELAXED);
    if ((others & bit) != 0) refuseUse("this many deeply nested threads cannot wait on one object");
    return others != 0;
  }

  void sleep() const {
    int* token = tokenFor(ownPlace());
    do commuteAt(token);
    while (countDown(token) == 0);
  }

  /// False if the thread is cancelled before it is woken. It has then consumed no notification.
  bool sleepUnlessCancelled() const {
    if (!cancels) return sleep(), true;
    while (countDown(tokenFor(ownPlace())) == 0) {
      if (isCancelled()) return !withdraw() && (sleep(), true);
    }
    return true;
  }

  /// Ends a timed wait, and returns whether the thread was woken in time.
  bool leave() const {
    if (!withdraw()) return sleep(), true;
    return unnoticed(), false;
  }

  /// Wakes any one of them, or all, and gives their number.
  int wake(bool all) const {
    int count = 0;
    for (Word taken = take(all); taken != 0; taken &= taken - 1, ++count) {
      int* token = tokenFor(static_cast<Word>(__builtin_ctzl(taken)));
      commuteAt(token);
      __atomic_fetch_add(token, 1, __ATOMIC_RELAXED);
    }
    return count;
  }

 private:
  Word* set() const { return ghostOf<Word>(object_, firstGhost_); }
  int* tokenFor(Word place) const { return ghostOf<int>(object_, firstGhost_ + 1 + place); }

  /// A token is the only way out of a wait, unless that can be cancelled.
  static void commuteAt(const int* token) {
    if (!cancels) commutes(token, 0);
  }

  /// False if another thread has taken this one out.
  bool withdraw() const {
    const Word bit = Word{1} << ownPlace();
    onWaiterSet(set());
    return (__atomic_fetch_and(set(), ~bit, __ATOMIC_RELAXED) & bit) != 0;
  }

  static Word anyOneOf(Word waiters) {
    const auto count = static_cast<Word>(__builtin_popcountl(waiters));
    for (Word skipped = count == 1 ? 0 : choose(count); skipped > 0; --skipped) waiters &= waiters - 1;
    return waiters & -waiters;
  }

  /// One step: an iteration that finds the set changed is a spin.
  Word take(bool all) const {
    for (;;) {
      onWaiterSet(set());
      Word waiters = __atomic_load_n(set(), __ATOMIC_RELAXED);
      if (waiters == 0) return 0;
      const Word taken = all ? waiters : anyOneOf(waiters);
      const Word rest = waiters & ~taken;
      onWaiterSet(set());
      if (__atomic_compare_exchange_n(set(), &waiters, rest, false, __ATOMIC_RELAXED, __ATOMIC_RELAXED))
        return taken;
    }
  }

  Byte* object_;
  Word firstGhost_;
};

}  // namespace fencepost::runtime
