// A counted loop of timed waits is no spin, so the statement after it is reached.
// @expect: assertion
// @check => assertion
#include <assert.h>
#include <chrono>
#include <condition_variable>
#include <mutex>

using namespace std::chrono;
std::mutex m;
std::condition_variable c;

int main() {
  std::unique_lock l(m);
  for (int i = 0; i < 3; i++) c.wait_for(l, 1ms);
  assert(0);
}
