// The completion function runs once in each phase, after all arrivals. Its three runs add 11 each.
// @expect: no errors
#include <assert.h>
#include <barrier>
#include <thread>

int data[2], sum;
std::barrier b(2, []() noexcept { sum += data[0] + data[1]; });

int main() {
  std::jthread t([] {
    data[1] = 1;
    b.arrive_and_wait();
    b.arrive_and_drop();
  });
  for (int i = 0; i < 3; i++) {
    data[0] = 10;
    b.arrive_and_wait();
  }
  assert(sum == 33);
}
