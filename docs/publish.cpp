#include <atomic>
#include <cassert>
#include <thread>

int message;
std::atomic<bool> ready;

int main() {
  std::thread writer([] {
    message = 42;
    ready.store(true, std::memory_order_relaxed);
  });
  while (!ready.load(std::memory_order_relaxed)) {
  }
  assert(message == 42);
  writer.join();
}
