// A weak compare-exchange may fail at any size ([atomics.types.operations]). A strong one may not.
// @expect: no errors
// @check
// @check --no-expect -- -DEXCHANGE=compare_exchange_weak => assertion
#include <atomic>
#include <cassert>

#ifndef EXCHANGE
#define EXCHANGE compare_exchange_strong
#endif

struct Limits {
  long low, high, step;
};

int main() {
  std::atomic<Limits> limits{{1, 2, 3}};
  Limits old = limits.load();
  assert(limits.EXCHANGE(old, {4, 5, 6}));
  assert(limits.load().step == 6);
}
