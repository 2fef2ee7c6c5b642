// The notification comes before the store, so a thread that starts to wait between them is never woken.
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
  std::jthread a(worker);
  go.notify_all();
  go = 1;
}
