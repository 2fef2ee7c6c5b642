// Nobody notifies, but a spurious wake-up can end the wait before its time-out.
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
  assert(c.wait_for(l, 5ms) == std::cv_status::timeout);
}
