// A relaxed wait acquires nothing, so the two increments race.
// @expect: data-race
// @check => data race on data
#include <atomic>
#include <thread>

std::atomic<int> go;
int data;

int main() {
  std::jthread t([] {
    go.wait(0, std::memory_order_relaxed);
    data++;
  });
  data++;
  go = 1;
  go.notify_one();
}
