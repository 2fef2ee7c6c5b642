// notify_one for two sleepers can leave one asleep.
// @expect: deadlock
#include <atomic>
#include <thread>

int main() {
  std::atomic<int> go = 0;
  std::thread first([&] { go.wait(0); });
  std::thread second([&] { go.wait(0); });
  go = 1;
  go.notify_one();
  first.join();
  second.join();
}
