// A test of time in a predicate is the program's own.
// @expect: assertion
#include <cassert>
#include <chrono>
#include <condition_variable>
#include <mutex>

int main() {
  using Clock = std::chrono::steady_clock;
  const Clock::time_point end = Clock::now() + std::chrono::seconds(5);
  std::mutex mutex;
  std::condition_variable never;
  std::unique_lock lock(mutex);
  assert(!never.wait_for(lock, std::chrono::milliseconds(1), [&] { return Clock::now() > end; }));
}
