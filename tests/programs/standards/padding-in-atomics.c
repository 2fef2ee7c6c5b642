// In C, a compare-exchange compares padding too (C17 7.17.7.4). A loop that tries again is right for any
// size, and one attempt is not. A weak attempt may fail even on equal bytes.
// @expect: no errors
// @check
// @check -- -DWORDS=1 -mcx16
// @check -- -DWORDS=3
// @check --no-expect -- -DONCE => assertion
// @check --no-expect -- -DONCE -DWORDS=1 -mcx16 => assertion
// @check --no-expect -- -DONCE -DWORDS=3 => assertion
// @check --no-expect -- -DWEAK -DWORDS=3 => assertion
#include <assert.h>
#include <stdatomic.h>

struct Slot {
  char state;
#ifdef WORDS
  long owner[WORDS];
#else
  int owner[1];
#endif
};

static _Atomic struct Slot slot;

int main(void) {
  struct Slot expected;
  expected.state = 0;
  for (unsigned i = 0; i < sizeof expected.owner / sizeof *expected.owner; i++) expected.owner[i] = 0;
  struct Slot mine = expected;
  mine.state = 1;
#ifdef ONCE
  assert(atomic_compare_exchange_strong(&slot, &expected, mine));
#else
  while (!atomic_compare_exchange_weak(&slot, &expected, mine)) assert(expected.state == 0);
#endif
  expected = atomic_load(&slot);
  assert(expected.state == 1);
#ifdef WEAK
  assert(atomic_compare_exchange_weak(&slot, &expected, mine));
#endif
}
