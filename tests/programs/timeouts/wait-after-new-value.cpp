// The second round has read something new before it waits, so it is not in vain and must be explored.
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

int n;

void bump() {
  std::lock_guard g(m);
  n++;
}

int main() {
  std::unique_lock l(m);
  std::jthread t([] {
    bump();
    bump();
  });
  for (;;) {
    int seen = n;
    if (seen == 2) break;
    c.wait_for(l, 1ms);
    assert(seen != 1 || n != 2);
  }
  l.unlock();
}
