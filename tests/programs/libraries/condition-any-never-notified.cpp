// The flag is set but nobody notifies, so a thread that already waits is never woken.
// @expect: deadlock
// @check => deadlock
#include <condition_variable>
#include <mutex>
#include <thread>

std::mutex m;
std::condition_variable_any c;
bool go;

int main() {
  std::jthread t([] {
    std::unique_lock l(m);
    c.wait(l, [] { return go; });
  });
  std::lock_guard g(m);
  go = true;
}
