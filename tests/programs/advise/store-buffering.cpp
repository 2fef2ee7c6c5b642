// Each thread can miss the other's store. The statements share lines, in lambdas.
#include <atomic>
#include <cassert>
#include <thread>

int main() {
  std::atomic<int> left{0}, right{0};
  int sawLeft = 0, sawRight = 0;
  // clang-format off
  std::thread other([&] { left.store(1, std::memory_order_relaxed); sawRight = right.load(std::memory_order_relaxed); });
  right.store(1, std::memory_order_relaxed); sawLeft = left.load(std::memory_order_relaxed);
  // clang-format on
  other.join();
  assert(sawLeft || sawRight);
}
