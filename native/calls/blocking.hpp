// The blocking calls that POSIX and C11 share. Each returns 0 or an error number.
#pragma once

#include <cerrno>
#include <pthread.h>

#include "native/runtime.hpp"

namespace fencepost::native {

/// When a call gives up.
struct Until {
  const timespec* time = nullptr;  ///< None for never.
  clockid_t clock = CLOCK_REALTIME;
  bool onlyTries = false;

  bool isValid() const { return time == nullptr || (time->tv_nsec >= 0 && time->tv_nsec < 1'000'000'000); }
  Duration deadline() const { return runtime().scheduler.deadlineAt(clock, time); }
};

inline constexpr Until atOnce{.onlyTries = true};

/// For the calls that return -1 and set `errno` instead.
inline int failWith(int error) {
  if (error == 0) return 0;
  errno = error;
  return -1;
}

/// A thread that the scheduler does not know can still release what others wait for. Passes on `result`.
inline int afterUnseenRelease(int result) {
  if (theRuntime != nullptr) runtime().scheduler.nudge();
  return result;
}

/// Another process may end the wait, so the thread looks again every millisecond.
Wake blockOrPoll(const Entry& entry, Wait wait, bool isShared);

int lockMutex(pthread_mutex_t* mutex, Until until, Pc caller);
int lockMutex(const Entry& entry, pthread_mutex_t* mutex, Until until);
int unlockMutex(pthread_mutex_t* mutex, Pc caller);
int unlockMutex(const Entry& entry, pthread_mutex_t* mutex);
int destroyMutex(pthread_mutex_t* mutex, Pc caller);

/// Without a clock, it is the condition variable's own.
int waitForCondition(pthread_cond_t* condition, pthread_mutex_t* mutex, const timespec* time,
                     std::optional<clockid_t> clock, Pc caller);
int notifyCondition(pthread_cond_t* condition, bool all, Pc caller);

int runOnce(pthread_once_t* flag, void (*function)(), Pc caller);

int createThread(pthread_t* handle, const pthread_attr_t* attributes, void* (*function)(void*),
                 void* argument, Pc caller);
int joinThread(pthread_t handle, void** result, Until until, Pc caller);
int detachThread(pthread_t handle);

/// Returns `EINTR` if a signal handler ran, and then sets `left` if there is one.
int sleepOn(clockid_t clock, int flags, const timespec* time, timespec* left, Pc caller);
void yieldThread(Pc caller);

}  // namespace fencepost::native
