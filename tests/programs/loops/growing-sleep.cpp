// The sleep grows without bound, and nothing depends on its length.
// @expect: no errors
#include <atomic>
#include <chrono>
#include <thread>

std::atomic<bool> ready;

int main() {
  const std::jthread other([] { ready = true; });
  for (std::chrono::milliseconds pause(1); !ready; ++pause) std::this_thread::sleep_for(pause);
}
