// SV-COMP's lock, from a section that assumes it is free. Sections nest.
// @expect: no errors
// @check
// @check --no-expect -- -DOUTSIDE => data race
#include <assert.h>
#include <genmc.h>
#include <pthread.h>

static int held, total;

void __VERIFIER_atomic_set(int value) { held = value; }

static void* add(void* unused) {
  __VERIFIER_atomic_begin();
  __VERIFIER_assume(!held);
  __VERIFIER_atomic_set(1);
  __VERIFIER_atomic_end();
  total++;
#ifdef OUTSIDE
  held = 0;
#else
  __VERIFIER_atomic_set(0);
#endif
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, add, 0);
  add(0);
  pthread_join(thread, 0);
  assert(total == 2);
}
