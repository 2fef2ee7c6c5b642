// Each round has a new deadline, but nobody sets the flag, so the loop is a hang.
// @expect: hang
// @check => hang
#include <chrono>
#include <condition_variable>
#include <mutex>

using namespace std::chrono;
std::mutex m;
std::condition_variable c;
bool ready;

int main() {
  std::unique_lock l(m);
  while (!ready) c.wait_until(l, steady_clock::now() + 1s);
}
