// Static initialisation, call_once, atomic waits, latches, barriers, shared_mutex and futures each order the
// plain accesses around them.
// @run --runs 100
#include <assert.h>
#include <atomic>
#include <barrier>
#include <exception>
#include <future>
#include <latch>
#include <mutex>
#include <shared_mutex>
#include <stdexcept>

int data;

int next() { return ++data; }

int once() {
  static int n = next();
  return n;
}

std::once_flag flag;
std::atomic<int> x;
std::latch latch(2);
std::barrier barrier(2);
std::shared_mutex shared;
int a, b, c[2], d;

int work(int me) {
  try {
    std::call_once(flag, [me] {
      if (me) throw 1;
      a = 1;
    });
    assert(a);
  } catch (int) {
  }
  if (me) {
    b = 1;
    x = 1;
    x.notify_one();
  } else {
    x.wait(0);
    assert(b);
  }
  c[me] = 1;
  latch.arrive_and_wait();
  assert(c[!me]);
  barrier.arrive_and_wait();
  c[!me] = 2;
  {
    std::lock_guard guard(shared);
    d++;
  }
  return once();
}

int main() {
  auto other = std::async(std::launch::async, work, 1);
  assert(work(0) == 1 && other.get() == 1);
  auto failing = std::async(std::launch::async, [] { throw std::runtime_error("no"); });
  try {
    failing.get();
  } catch (const std::exception& error) {
    assert(error.what()[0] == 'n');
  }
}
