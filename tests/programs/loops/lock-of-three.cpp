// std::lock takes guards in any order without a deadlock, and the loop around it keeps its counter.
// @expect: no errors
#include <cassert>
#include <mutex>
#include <thread>

std::mutex a, b, c;
int count;

int main() {
  std::thread other([] {
    const std::scoped_lock all(c, b, a);
    ++count;
  });
  for (int i = 0; i < 2; ++i) {
    std::unique_lock first(a, std::defer_lock);
    std::unique_lock second(c, std::defer_lock);
    std::lock(first, second);
    ++count;
  }
  other.join();
  assert(count == 3);
}
