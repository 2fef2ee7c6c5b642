// Sleeping moves the clock on, but nobody sets the flag, so the loop is a hang.
// @expect: hang
// @check => hang
#include <atomic>
#include <chrono>
#include <thread>

using namespace std::chrono;
steady_clock::time_point first;
std::atomic<int> never;

int main() {
  first = steady_clock::now();
  while (!never) std::this_thread::sleep_for(1ms);
}
