// Notifying in a loop wakes both waiters in the end, so the loop is no hang.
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
  while (done != 2) go.notify_one();
}
