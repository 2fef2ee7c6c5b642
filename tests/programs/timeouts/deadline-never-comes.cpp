// A wait until time_point::max() never times out, and nobody notifies.
// @expect: deadlock
// @check => deadlock
#include <chrono>
#include <condition_variable>
#include <mutex>

using namespace std::chrono;
std::mutex m;
std::condition_variable c;
bool ready;

int main() {
  std::unique_lock l(m);
  c.wait_until(l, steady_clock::time_point::max(), [] { return ready; });
}
