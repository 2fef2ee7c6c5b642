// The steady clock does not go back between two readings that a join orders.
// @expect: no errors
#include <assert.h>
#include <chrono>
#include <thread>

using namespace std::chrono;
steady_clock::time_point first;

int main() {
  std::thread([] {
    std::this_thread::sleep_for(1s);
    first = steady_clock::now();
  }).join();
  assert(steady_clock::now() >= first);
}
