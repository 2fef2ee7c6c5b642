// One reader's unlock does not synchronise with the next reader's lock, so their writes race.
// @expect: data-race
// @check => data race on data
#include <atomic>
#include <shared_mutex>
#include <thread>

std::shared_mutex m;
std::atomic<int> turn;
int data;

int main() {
  std::jthread t([] {
    {
      std::shared_lock g(m);
      data = 1;
    }
    turn.store(1, std::memory_order_relaxed);
  });
  while (!turn.load(std::memory_order_relaxed)) {
  }
  std::shared_lock g(m);
  data = 2;
}
