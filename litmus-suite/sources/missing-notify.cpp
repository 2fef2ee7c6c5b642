// A store without a notify does not wake a thread that sleeps in wait.
// @expect: deadlock
#include <atomic>
#include <thread>

int main() {
  std::atomic<bool> go = false;
  std::thread sleeper([&] { go.wait(false); });
  go = true;
  sleeper.join();
}
