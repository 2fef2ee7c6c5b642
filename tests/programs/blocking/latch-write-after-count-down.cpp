// A latch does not order a write that follows count_down.
// @expect: data-race
// @check => data race on a
#include <latch>
#include <thread>

std::latch l(1);
int a;

int main() {
  std::jthread t([] {
    l.count_down();
    a = 1;
  });
  l.wait();
  a = 2;
}
