// The notifier sleeps past the deadline, so the wait cannot end in time with its predicate true.
// @expect: no errors
#include <cassert>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>

std::mutex mutex;
std::condition_variable changed;
bool ready;

int main() {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(1);
  const std::jthread other([&] {
    std::this_thread::sleep_for(std::chrono::seconds(2));
    const std::lock_guard lock(mutex);
    ready = true;
    changed.notify_one();
  });
  std::unique_lock lock(mutex);
  if (!ready && changed.wait_until(lock, deadline) == std::cv_status::no_timeout) assert(!ready);
}
