// Two threads wait, and each notify_one wakes one that is still asleep, so both end.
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
  go.notify_one();
  go.notify_one();
}
