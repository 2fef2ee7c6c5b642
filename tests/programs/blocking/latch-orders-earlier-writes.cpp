// A write before count_down happens before the return of the latch's wait.
// @expect: no errors
#include <assert.h>
#include <latch>
#include <thread>

std::latch l(2);
int a, b;

int main() {
  std::jthread t([] {
    a = 1;
    l.count_down();
  });
  b = 1;
  l.arrive_and_wait();
  assert(a);
}
