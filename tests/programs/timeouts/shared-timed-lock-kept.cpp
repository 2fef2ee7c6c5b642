// A thread must not end with a shared lock, however it took that.
// @expect: undefined
#include <chrono>
#include <mutex>
#include <shared_mutex>
#include <thread>

std::shared_timed_mutex mutex;

int main() {
  std::thread([] { (void)mutex.try_lock_shared_for(std::chrono::seconds(1)); }).join();
}
