// A double, an atomic_flag and an atomic_ref can be waited on. Each is notified after it changes.
// @expect: no errors
#include <atomic>
#include <thread>

std::atomic<double> d;
std::atomic_flag f;
int n;

int main() {
  std::atomic_ref<int> r(n);
  std::jthread t([&] {
    d.wait(0);
    f.wait(false);
    r.wait(0);
  });
  d = 1;
  d.notify_all();
  f.test_and_set();
  f.notify_one();
  r = 1;
  r.notify_one();
}
