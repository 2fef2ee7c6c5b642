// A sleep and a timed wait end although a thread spins, and the clock shows both.
// @run --runs 6
#include <assert.h>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>

std::atomic<bool> stop;
std::mutex m;
std::condition_variable c;

int main() {
  using namespace std::chrono;
  std::thread t([] {
    while (!stop.load(std::memory_order_relaxed)) {
    }
  });
  const auto start = steady_clock::now();
  std::this_thread::sleep_for(5ms);
  stop = true;
  t.join();
  std::unique_lock guard(m);
  assert(!c.wait_for(guard, 5ms, [] { return false; }));
  assert(steady_clock::now() - start >= 10ms);
}
