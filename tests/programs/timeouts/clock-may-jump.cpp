// Any time may pass between two readings of the clock.
// @expect: assertion
// @check => assertion
#include <assert.h>
#include <chrono>

using namespace std::chrono;
steady_clock::time_point first;

int main() {
  first = steady_clock::now();
  assert(steady_clock::now() - first < 1h);
}
