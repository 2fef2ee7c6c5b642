// The waiter can see the store and end the atomic's life while the other thread still notifies it.
// @expect: data-race
// @check => data race on v
#include <atomic>
#include <thread>

int main() {
  std::jthread t;
  {
    std::atomic<int> v;
    t = std::jthread([&] {
      v = 1;
      v.notify_all();
    });
    v.wait(0);
  }
}
