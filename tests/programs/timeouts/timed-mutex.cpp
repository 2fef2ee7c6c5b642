// A try_lock_for that succeeds holds the mutex, so the increments do not race.
// @expect: no errors
#include <chrono>
#include <mutex>
#include <thread>

std::timed_mutex m;
int data;

int main() {
  std::jthread t([] {
    std::lock_guard g(m);
    data++;
  });
  if (m.try_lock_for(std::chrono::seconds(1))) data++, m.unlock();
}
