// The readings reach only a seed, a deadline and the output, unless -DTESTS compares them.
#include <chrono>
#include <condition_variable>
#include <cstdio>
#include <cstdlib>
#include <mutex>

int main() {
  using Clock = std::chrono::steady_clock;
  const Clock::time_point start = Clock::now();
  std::srand(static_cast<unsigned>(start.time_since_epoch().count()));
  std::mutex mutex;
  std::condition_variable never;
  std::unique_lock lock(mutex);
  never.wait_until(lock, start + std::chrono::seconds(1), [] { return false; });
  std::printf("%ld\n", static_cast<long>((Clock::now() - start).count()));
#ifdef TESTS
  return Clock::now() - start >= std::chrono::seconds(1) ? 0 : 1;
#endif
}
