// A timed wait may also be notified in time.
// @expect: assertion
// @check => assertion
#include <assert.h>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>

using namespace std::chrono;
std::mutex m;
std::condition_variable c;
bool ready;

void set() {
  std::lock_guard g(m);
  ready = true;
}

int main() {
  std::jthread t([] {
    set();
    c.notify_one();
  });
  std::unique_lock l(m);
  bool got = c.wait_for(l, 1h, [] { return ready; });
  assert(!got);
}
