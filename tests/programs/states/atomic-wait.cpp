// The notification follows the store, so the wait ends. The engine that merges states cannot follow such
// waits.
// @expect: no errors
#include <atomic>
#include <thread>

std::atomic<int> x;

int main() {
  std::jthread t([] {
    x = 1;
    x.notify_one();
  });
  x.wait(0);
}
