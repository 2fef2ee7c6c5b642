// An invalid failure order is reported, and so is the race behind it.
// @check --no-expect => memory order that is invalid
// @check --no-expect => data race on total
#include <atomic>
#include <thread>

std::atomic<int> turn;
int total;

int main() {
  const auto work = [] {
    int free = 0;
    turn.compare_exchange_strong(free, 1, std::memory_order_acq_rel, std::memory_order_acq_rel);
    total++;
  };
  const std::jthread other(work);
  work();
}
