// Whichever slot the thread looks at, it is empty.
// @expect: hang
// @check --engine dpor
// @check --engine states
// @check --engine enumerate
#include <pthread.h>
#include <stdatomic.h>

_Bool __VERIFIER_nondet_bool(void);
atomic_int slots[3];

void* other(void* unused) {
  while (!slots[__VERIFIER_nondet_bool()]) continue;
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, other, 0);
  slots[2] = 1;
  pthread_join(thread, 0);
}
