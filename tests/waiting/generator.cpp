#include "generator.hpp"

#include <array>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "explorer/generate/random.hpp"

namespace fencepost::test {
namespace {

constexpr std::string_view preamble = R"(#define _GNU_SOURCE
#include <errno.h>
#include <linux/futex.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>
_Bool __VERIFIER_nondet_bool(void);
int flag[2], guarded, data, gate, sum;
pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER, other = PTHREAD_MUTEX_INITIALIZER;
pthread_rwlock_t shared = PTHREAD_RWLOCK_INITIALIZER;
pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
pthread_t threads[3];
static const struct timespec soon = {0, 1000};
)";

class WaitingProgram {
 public:
  explicit WaitingProgram(std::uint64_t seed)
      : seed_(seed),
        random_(seed),
        isWeak_(random_.percent(50)),
        lockKind_(random_.below(4)),
        theme_(random_.below(5)),
        readsClock_(random_.percent(25)) {}

  std::string text() {
    const unsigned children = random_.percent(25) ? 2 : 1;
    std::string functions;
    std::string forks;
    std::string joins;
    for (unsigned i = 0; i < children; ++i) {
      const bool isDaemon = random_.percent(12);
      const std::string work = body(i == 0, children);
      functions += fmt::format(
          "static void* thread{}_{}(void* unused) {{\nint seen = 0;\n{}{}return unused;\n}}\n", seed_, i,
          isDaemon ? "for (;;) {\nseen = 0;\n" + work + "}\n" : work, isDaemon ? "" : report());
      forks += fmt::format("pthread_create(&threads[{1}], 0, thread{0}_{1}, 0);\n", seed_, i);
      joins +=
          fmt::format("pthread_{}(threads[{}]{});\n", isDaemon ? "detach" : "join", i, isDaemon ? "" : ", 0");
    }
    const std::string work = body(false, children);
    return functions + fmt::format("void program{}(void) {{\nint seen = 0;\n{}{}{}{}_exit(0);\n}}\n", seed_,
                                   forks, work, joins, finalStates());
  }

 private:
  bool chance(unsigned percent) { return random_.percent(percent); }
  std::string order(std::string_view fitting) {
    return fmt::format("__ATOMIC_{}", !isWeak_ ? "SEQ_CST" : chance(25) ? "RELAXED" : fitting);
  }
  std::string someFlag() { return chance(75) ? "&flag[0]" : "&flag[1]"; }
  std::string load(const std::string& flag) {
    return fmt::format("__atomic_load_n({}, {})", flag, order("ACQUIRE"));
  }
  std::string store(const std::string& flag, unsigned value) {
    return fmt::format("__atomic_store_n({}, {}, {});\n", flag, value, order("RELEASE"));
  }
  std::string futex(const std::string& flag, std::string_view operation, std::string_view rest) {
    return fmt::format("syscall(SYS_futex, {}, FUTEX_{}{}, {}, 0, 0)", flag, operation,
                       chance(93) ? "_PRIVATE" : "", rest);
  }

  std::string lock(bool writes) {
    if (lockKind_ == 1)
      return writes ? "pthread_rwlock_wrlock(&shared);\n" : "pthread_rwlock_rdlock(&shared);\n";
    if (lockKind_ == 2)
      return fmt::format("while (__atomic_exchange_n(&gate, 1, {})) {{}}\n", order("ACQUIRE"));
    if (lockKind_ == 3) {
      return fmt::format("while (__atomic_fetch_add(&gate, 1, {})) {{\n__atomic_fetch_sub(&gate, 1, {});\n",
                         order("ACQUIRE"), order("RELAXED")) +
             "while (" + load("&gate") + ") {}\n}\n";
    }
    return chance(20) ? "while (pthread_mutex_trylock(&mutex)) {}\n" : "pthread_mutex_lock(&mutex);\n";
  }
  std::string unlock() {
    if (lockKind_ == 3) return fmt::format("__atomic_fetch_sub(&gate, 1, {});\n", order("RELEASE"));
    if (lockKind_ == 2) return store("&gate", 0);
    return lockKind_ == 1 ? "pthread_rwlock_unlock(&shared);\n" : "pthread_mutex_unlock(&mutex);\n";
  }

  /// What a loop does between two looks.
  std::string pause() {
    switch (random_.below(12)) {
      case 0: return "__atomic_thread_fence(__ATOMIC_SEQ_CST);\n";
      case 1: return "for (int i = 0; i < wait; ++i) sched_yield();\nif (wait < 4) wait *= 2;\n";
      case 2: return "for (int i = 0; i < 2; ++i) own[i] = -own[i];\n";
      case 3: return store("&flag[1]", 1) + store("&flag[1]", 0);
      case 4:
        return "__atomic_fetch_add(&sum, 1, __ATOMIC_RELAXED);\n__atomic_fetch_sub(&sum, 1, "
               "__ATOMIC_RELAXED);\n";
      case 5: return "if (__VERIFIER_nondet_bool() && " + load("&flag[1]") + ") break;\n";
      case 6: return "seen |= " + load("&flag[1]") + ";\n";
      case 7: return "pthread_mutex_lock(&other);\npthread_mutex_unlock(&other);\n";
      case 8:
        return fmt::format(
            "__atomic_store_n(&sum, __atomic_exchange_n(&sum, {}, __ATOMIC_SEQ_CST), __ATOMIC_SEQ_CST);\n",
            ++labels_);
      case 9: return "seen |= data;\n";
      default: return "";
    }
  }

  std::string spin() {
    const std::string flag = someFlag();
    const std::string test = "!" + load(flag);
    return "{\nint wait = 1;\nlong own[2] = {1, 2};\nwhile (" + test + ") {\n" + pause() +
           "}\nseen ^= own[seen & 1] < 0;\n}\n";
  }

  std::string spinUntilDeadline() {
    const std::string test = "!" + load(someFlag());
    return "for (const time_t deadline = time(0) + 60; " + test +
           ";) {\nif (time(0) > deadline) { seen += 1; break; }\n" +
           (chance(50) ? "usleep(10);\n}\n" : "}\n");
  }

  std::string retry() {
    const unsigned tries = random_.between(2, 5);
    const std::string flag = someFlag();
    const std::string look =
        chance(25) ? fmt::format("!__atomic_exchange_n(&gate, 1, {})", order("ACQUIRE")) : load(flag);
    const std::string fence = chance(25) ? "__atomic_thread_fence(__ATOMIC_SEQ_CST);\n" : "";
    switch (random_.below(5)) {
      case 0:
        return fmt::format(
            "for (int left = {};;) {{\nint got = {};\nif (--left == 0) {{ seen += got ? 2 : 1; break; }}\nif "
            "(got) break;\n{}}}\n",
            tries, look, fence);
      case 1:
        return fmt::format(
            "{{\nint tries = 0;\nfor (int slot = 0; slot < 2; ++slot) {{\nfor (;;) {{\nif (++tries > {0}) {{ "
            "seen += 1 + slot; goto out{1}; }}\nif ({2}) break;\n}}\n}}\nout{1}:;\n}}\n",
            tries, ++labels_, load("&flag[slot]"));
      case 2:
        return fmt::format(
            "for (;;) {{\nfor (int i = 0; i < {0}; ++i) {{\nif ({2}) goto out{1};\n}}\nif ({3}) "
            "break;\n}}\nout{1}:;\n",
            tries, ++labels_, look, load("&flag[1]"));
      default:
        return fmt::format(
            "for (int i = 0;; ++i) {{\nif (i == {}) {{ seen += 1 + {}; break; }}\nif ({}) break;\n{}}}\n",
            tries, chance(50) ? load(flag) : "0", look, fence);
    }
  }

  std::string pollUnderLock() {
    const std::string enter = lock(chance(30));
    return "for (;;) {\n" + enter + "int now = guarded;\n" + (chance(5) ? "if (now) break;\n" : "") +
           unlock() + "if (now) break;\n}\n";
  }

  std::string waitOnCondition() {
    const std::string limit =
        readsClock_ ? "(clock_gettime(CLOCK_REALTIME, &limit), ++limit.tv_sec, &limit)" : "&soon";
    const std::string timed = "pthread_cond_timedwait(&changed, &mutex, " + limit + ")";
    const std::array<std::string, 6> waits{
        "while (!guarded) pthread_cond_wait(&changed, &mutex);\n",
        "if (!guarded) pthread_cond_wait(&changed, &mutex);\n",
        "while (!guarded) " + timed + ";\n",
        "while (!guarded) {\nif (" + timed + " == ETIMEDOUT) { seen += 1; break; }\n}\n",
        "while (" + timed + " == ETIMEDOUT) {}\n",
        "for (int i = 0; i < 2 && !guarded; ++i) " + timed + ";\n"};
    if (chance(20)) {
      return "for (;;) {\nstruct timespec limit;\npthread_mutex_lock(&mutex);\nif (!guarded) " + timed +
             ";\nint now = guarded;\npthread_mutex_unlock(&mutex);\nif (now) break;\n}\n";
    }
    return "{\nstruct timespec limit;\npthread_mutex_lock(&mutex);\n" +
           waits.at(random_.below(waits.size())) +
           (chance(30) ? "seen += guarded;\nguarded = 0;\n" : "seen += guarded;\n") +
           "pthread_mutex_unlock(&mutex);\n}\n";
  }

  std::string waitOnFutex() {
    const std::string flag = someFlag();
    const std::string test = fmt::format("{} (!{}) ", chance(80) ? "while" : "if", load(flag));
    return test + (chance(30) ? "seen |= !" : "") + futex(flag, "WAIT", chance(50) ? "0, &soon" : "0, 0") +
           ";\n";
  }

  std::string waiter() {
    switch (chance(85) ? theme_ : random_.below(5)) {
      case 0: return readsClock_ ? spinUntilDeadline() : spin();
      case 1: return retry();
      case 2: return pollUnderLock();
      case 3: {
        const std::string wait = waitOnCondition();
        return wait + store("&flag[0]", 1);
      }
      default: return waitOnFutex();
    }
  }

  /// Ends what the theme's waiters wait for, unless a bug is planted.
  std::string waker() {
    if (theme_ == 2) {
      const std::string enter = lock(true);
      return enter + "guarded = 1;\n" + (chance(92) ? unlock() : "");
    }
    if (theme_ == 3 && chance(15)) {
      return "pthread_mutex_lock(&mutex);\nguarded = 1;\npthread_mutex_unlock(&mutex);\nwhile (!" +
             load("&flag[0]") + ") pthread_cond_signal(&changed);\n";
    }
    if (theme_ == 3) {
      const std::string signal = chance(10)   ? ""
                                 : chance(50) ? "pthread_cond_signal(&changed);\n"
                                              : "pthread_cond_broadcast(&changed);\n";
      const std::string set = "pthread_mutex_lock(&mutex);\nguarded = 1;\n";
      return chance(70) ? set + signal + "pthread_mutex_unlock(&mutex);\n"
                        : set + "pthread_mutex_unlock(&mutex);\n" + signal;
    }
    std::string text;
    for (const std::string flag : {"&flag[1]", "&flag[0]"}) {
      if (chance(flag == "&flag[0]" ? 5 : 30)) continue;
      text += store(flag, 1);
      if (theme_ == 4 && chance(90)) text += futex(flag, "WAKE", chance(50) ? "1, 0" : "99, 0") + ";\n";
    }
    return text;
  }

  std::string bystander() {
    switch (random_.below(7)) {
      case 0: return "seen += " + load("&sum") + ";\n";
      case 1: return "if (pthread_mutex_trylock(&other)) seen += 1;\nelse pthread_mutex_unlock(&other);\n";
      case 2: return "if (pthread_mutex_trylock(&mutex)) seen += 1;\nelse pthread_mutex_unlock(&mutex);\n";
      case 3: return "seen += " + load("&gate") + " != 0;\n";
      case 4: return store(someFlag(), 0);
      case 5: return "__atomic_thread_fence(__ATOMIC_SEQ_CST);\nseen += " + load("&flag[1]") + ";\n";
      default: return store("&flag[1]", 1);
    }
  }

  std::string body(bool waits, unsigned children) {
    const bool wakes = !waits && !std::exchange(hasWaker_, hasWaker_ || children == 1 || chance(50));
    std::string text = chance(25) ? bystander() : "";
    if (wakes && chance(30)) text += "data = 1;\n";
    const std::string guard = chance(8) ? "if (" + load("&flag[1]") + " == 0) " : "";
    text += guard + "{\n" + (wakes && (hasWaker_ || chance(50)) ? waker() : waiter()) + "}\n";
    if (!wakes && chance(25)) text += "if (seen == 0) seen += data;\n";
    if (chance(15)) text += bystander();
    if (children == 1 && chance(15)) text += wakes ? waiter() : waker();
    return text;
  }

  std::string report() {
    return chance(70) ? "if (seen == 1) abort();\nif (seen == 2) abort();\nif (seen > 2) abort();\n" : "";
  }

  std::string finalStates() {
    std::string text = "seen = seen * 2 + " + load(chance(75) ? "&flag[1]" : "&sum") + ";\n";
    for (unsigned state = 0; state < 5 && chance(85); ++state)
      text += fmt::format("if (seen == {}) abort();\n", state);
    return text;
  }

  std::uint64_t seed_;
  Random random_;
  bool isWeak_;
  unsigned lockKind_;
  unsigned theme_;
  bool readsClock_;
  bool hasWaker_ = false;
  unsigned labels_ = 0;
};

}  // namespace

std::string waitingPrograms(std::uint64_t firstSeed, std::uint64_t count) {
  std::string text(preamble);
  std::string table;
  for (std::uint64_t seed = firstSeed; seed < firstSeed + count; ++seed) {
    text += WaitingProgram(seed).text();
    table += fmt::format("program{}, ", seed);
  }
  return text + "void (*programs[])(void) = {" + table +
         "};\nint first;\nint main(void) { programs[first](); }\n";
}

}  // namespace fencepost::test
