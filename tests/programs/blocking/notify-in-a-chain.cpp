// The woken thread passes the notification on, so one notify_one from main is enough for two waiters.
// @expect: no errors
#include <atomic>
#include <thread>

std::atomic<int> go;

void worker() {
  go.wait(0);
  go.notify_one();
}

int main() {
  std::jthread a(worker), b(worker);
  go = 1;
  go.notify_one();
}
