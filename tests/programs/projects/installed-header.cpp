// The #line directives put the flag in an installed header. Its load is relaxed, so the writes race, and the
// report must show that load.
#include <atomic>
#include <thread>

#line 1 "/usr/include/flag.h"
std::atomic<int> flag;

void set() { flag.store(1, std::memory_order_release); }

int get() { return flag.load(std::memory_order_relaxed); }

#line 20 "installed-header.cpp"
int data;

int main() {
  std::jthread t([] {
    data = 1;
    set();
  });
  if (get()) data = 2;
}
