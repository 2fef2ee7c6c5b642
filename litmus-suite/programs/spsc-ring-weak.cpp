// spsc-ring.cpp with one order weakened.
// The consumer gives up a slot without a release.
// @expect: data-race
#include <array>
#include <atomic>
#include <cassert>
#include <optional>
#include <thread>

namespace {

template <class Item, unsigned capacity>
class Ring {
 public:
  bool push(Item item) {
    const unsigned count = pushed_.load(std::memory_order_relaxed);
    if (count - popped_.load(std::memory_order_acquire) == capacity) return false;
    slots_[count % capacity] = item;
    pushed_.store(count + 1, std::memory_order_release);
    return true;
  }

  std::optional<Item> pop() {
    const unsigned count = popped_.load(std::memory_order_relaxed);
    if (count == pushed_.load(std::memory_order_acquire)) return std::nullopt;
    const Item item = slots_[count % capacity];
    popped_.store(count + 1, std::memory_order_relaxed);
    return item;
  }

 private:
  std::array<Item, capacity> slots_{};
  std::atomic<unsigned> pushed_ = 0;
  std::atomic<unsigned> popped_ = 0;
};

}  // namespace

int main() {
  constexpr int items = 4;
  Ring<int, 2> ring;
  std::thread producer([&] {
    for (int i = 0; i < items; ++i) {
      while (!ring.push(i)) std::this_thread::yield();
    }
  });
  for (int i = 0; i < items; ++i) {
    std::optional<int> item;
    while (!(item = ring.pop())) std::this_thread::yield();
    assert(*item == i);
  }
  producer.join();
}
