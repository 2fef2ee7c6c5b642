// [thread.timedmutex.requirements]: the calling thread must not own the mutex.
// @expect: undefined
#include <chrono>
#include <mutex>

int main() {
  std::timed_mutex mutex;
  const std::lock_guard held(mutex);
  return mutex.try_lock_for(std::chrono::seconds(1)) ? 1 : 0;
}
