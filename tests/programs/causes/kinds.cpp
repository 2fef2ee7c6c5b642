// One small bug for each value of -DKIND.
#include <atomic>
#include <cassert>
#include <condition_variable>
#include <mutex>
#include <shared_mutex>
#include <thread>

#ifndef KIND
#define KIND 1
#endif

std::mutex outer, inner;
std::shared_mutex table, catalogue;
std::condition_variable changed;
std::atomic<int> phase;
int value;
int* instance;
struct {
  unsigned low : 4, high : 4;
} nibbles;

template <class One, class Other>
void both(One one, Other other) {
  std::thread thread(one);
  other();
  thread.join();
}

void makeOnce() {
  if (instance == nullptr) {
    const std::lock_guard hold(inner);
    if (instance == nullptr) instance = new int(1);
  }
  assert(*instance == 1);
}

void addInTwoSections() {
  const int seen = (std::lock_guard(inner), value);
  const std::lock_guard hold(inner);
  value = seen + 1;
}

void awaitValue() {
  std::unique_lock hold(inner);
  while (value == 0) changed.wait(hold);
}

void readThenWrite(std::shared_mutex& first, std::shared_mutex& second) {
  const std::shared_lock reading(first);
  const std::lock_guard writing(second);
}

int main() {
  const auto countAsReader = [] {
    const std::shared_lock reading(table);
    ++value;
  };
  if constexpr (KIND == 1) both(makeOnce, makeOnce);
  if constexpr (KIND == 2) both([] { phase = 1, value = 1; }, [] { assert(phase == 0 || value == 1); });
  if constexpr (KIND == 3) both(addInTwoSections, addInTwoSections), assert(value == 2);
  if constexpr (KIND == 4) both(awaitValue, [] { changed.notify_all(); });
  if constexpr (KIND == 5) both([] { phase.wait(0); }, [] { phase.notify_all(), phase = 1; });
  if constexpr (KIND == 6)
    both([] { readThenWrite(table, catalogue); }, [] { readThenWrite(catalogue, table); });
  if constexpr (KIND == 7) both(countAsReader, countAsReader);
  if constexpr (KIND == 8) both([] { nibbles.low = 1; }, [] { nibbles.high = 1; });
  if constexpr (KIND == 9)
    both(
        [] {
          const std::lock_guard hold(outer);
          awaitValue();
        },
        [] {
          const std::lock_guard first(outer), second(inner);
          value = 1;
          changed.notify_all();
        });
}
