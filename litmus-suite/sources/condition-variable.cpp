// A hand-over through a mutex and a condition variable, with a second consumer woken by notify_all.
// @expect: no errors
#include <cassert>
#include <condition_variable>
#include <iostream>
#include <mutex>
#include <thread>

int main() {
  std::mutex mutex;
  std::condition_variable changed;
  bool ready = false;
  int data = 0;
  const auto consume = [&] {
    std::unique_lock lock(mutex);
    changed.wait(lock, [&] { return ready; });
    assert(data == 7);
    std::cout << "got " << data << std::endl;
  };
  const std::jthread first(consume);
  const std::jthread second(consume);
  data = 7;
  {
    const std::lock_guard lock(mutex);
    ready = true;
  }
  changed.notify_all();
}
