// One notify_all after the store wakes both waiters.
// @expect: no errors
#include <atomic>
#include <thread>

std::atomic<int> go, done;

void worker() {
  while (go == 0) go.wait(0);
  done++;
}

int main() {
  std::jthread a(worker), b(worker);
  go = 1;
  go.notify_all();
}
