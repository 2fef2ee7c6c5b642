// Even a wait of an hour may time out before the other thread runs.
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
  assert(got);
}
