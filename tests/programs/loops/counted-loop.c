// A counted loop runs all its 20 rounds, beyond the default --unroll. -DNEGATED shows that its end is
// reached.
// @expect: no errors
// @check --engine dpor
// @check --no-expect --engine dpor -- -DNEGATED => assertion
#include <assert.h>
#include <stdatomic.h>

atomic_int x;

int main(void) {
  int i = 0;
  for (; i < 20; i++) {
    if (x == 100) break;
    x++;
  }
#ifdef NEGATED
  assert(x != 20);
#else
  assert(x == 20);
#endif
}
