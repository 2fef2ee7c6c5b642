// A counter beside the pointer makes a 16-byte compare-exchange fail even if the address is reused. With
// -DSAME_COUNT the counter stays, so it can succeed.
// @expect: no errors
// @check
// @check --no-expect -- -DSAME_COUNT => assertion
#include <assert.h>
#include <atomic>
#include <thread>

struct alignas(16) Top {
  int* p;
  long count;
};

std::atomic<Top> top;

void swap() {
  Top old = top.exchange({});
  delete old.p;
#ifdef SAME_COUNT
  top = {new int, old.count + 0};
#else
  top = {new int, old.count + 1};
#endif
}

int main() {
  Top old{new int, 1};
  top = old;
  std::thread(swap).join();
  assert(!top.compare_exchange_strong(old, {}));
}
