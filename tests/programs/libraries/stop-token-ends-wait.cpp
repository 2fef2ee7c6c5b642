// A jthread's destructor requests a stop, which ends a wait on its token.
// @expect: no errors
#include <assert.h>
#include <condition_variable>
#include <mutex>
#include <stop_token>
#include <thread>

std::mutex m;
std::condition_variable_any c;
bool woken;

int main() {
  {
    std::jthread t([](std::stop_token s) {
      std::unique_lock l(m);
      c.wait(l, s, [] { return false; });
      woken = true;
    });
  }
  assert(woken);
}
