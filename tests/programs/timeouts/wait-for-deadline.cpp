// Time passes, so a loop that waits for a deadline ends, and so does sleep_until.
// @expect: no errors
#include <chrono>
#include <thread>

using namespace std::chrono;

int main() {
  auto end = steady_clock::now() + 1s;
  while (steady_clock::now() < end) {
  }
  std::this_thread::sleep_until(system_clock::now() + 1s);
}
