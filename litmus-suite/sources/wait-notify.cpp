// A lock from atomic_flag's wait and notify_one. Each waiter that is woken wakes the next.
// @expect: no errors
#include <atomic>
#include <cassert>
#include <thread>

std::atomic_flag held;
int counter = 0;

void increment() {
  while (held.test_and_set(std::memory_order_acquire)) held.wait(true, std::memory_order_relaxed);
  ++counter;
  held.clear(std::memory_order_release);
  held.notify_one();
}

int main() {
  std::thread first(increment);
  std::thread second(increment);
  increment();
  first.join();
  second.join();
  assert(counter == 3);
}
