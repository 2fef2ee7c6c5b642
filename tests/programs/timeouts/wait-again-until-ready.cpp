// Waiting again after a time-out is a spin. It sees the flag in the end, without a notification.
// @expect: no errors
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>

using namespace std::chrono;
std::mutex m;
std::condition_variable c;
bool ready;

void set() {
  std::lock_guard g(m);
  ready = true;
}

int main() {
  std::jthread t(set);
  std::unique_lock l(m);
  while (!ready) c.wait_for(l, 1ms);
}
