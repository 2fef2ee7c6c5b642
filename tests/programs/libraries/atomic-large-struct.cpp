// An atomic of 12 bytes is not lock-free, but is never torn.
// @expect: no errors
#include <assert.h>
#include <atomic>
#include <thread>

struct Three {
  int a, b, c;
};

std::atomic<Three> v;

int main() {
  std::jthread t([] { v = {1, 2, 3}; });
  Three s = v;
  assert(s.c == 3 * s.a);
  v.compare_exchange_strong(s, {});
}
