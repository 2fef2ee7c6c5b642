// After a time-out, the clock has advanced by at least the time that was waited.
// @expect: no errors
#include <assert.h>
#include <chrono>
#include <condition_variable>
#include <mutex>

using namespace std::chrono;
std::mutex m;
std::condition_variable c;
bool ready;

int main() {
  std::unique_lock l(m);
  auto start = steady_clock::now();
  assert(!c.wait_for(l, 5ms, [] { return ready; }) && steady_clock::now() - start >= 5ms);
}
