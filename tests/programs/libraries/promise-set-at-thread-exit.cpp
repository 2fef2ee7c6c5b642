// set_value_at_thread_exit makes the future ready only after the thread's locals are destroyed.
// @expect: no errors
#include <assert.h>
#include <future>
#include <thread>

int data;

struct Last {
  ~Last() { data = 1; }
};

int main() {
  std::promise<int> p;
  auto f = p.get_future();
  std::jthread t([&] {
    thread_local Last last;
    p.set_value_at_thread_exit(4);
  });
  assert(f.get() == 4 && data == 1);
}
