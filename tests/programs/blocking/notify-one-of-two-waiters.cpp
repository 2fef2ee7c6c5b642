// Two threads wait and only one is notified, so the other may sleep for ever.
// @expect: deadlock
// @check => deadlock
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
}
