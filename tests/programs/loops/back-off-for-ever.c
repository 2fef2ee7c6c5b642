// Nobody sets the flag. The counter only decides when to yield, so the loop is a hang.
// @expect: hang
// @check --engine dpor => hang
#include <sched.h>
#include <stdatomic.h>

atomic_int flag;

int main(void) {
  for (unsigned n = 0; !flag; n++)
    if (n > 4) sched_yield();
}
