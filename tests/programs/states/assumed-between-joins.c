// The second thread gets past its assumption only through the store that main makes between its joins.
// @expect: assertion
// @check --engine states
// @check --engine dpor
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

void __VERIFIER_assume(int);
atomic_int y, flag;
void* t(void* second) {
  if (!second) {
    atomic_store_explicit(&y, 1, memory_order_relaxed);
    return 0;
  }
  if (atomic_load_explicit(&y, memory_order_relaxed)) return 0;
  __VERIFIER_assume(atomic_load(&flag));
  assert(0);
  return 0;
}
int main(void) {
  pthread_t a, b;
  pthread_create(&a, 0, t, 0);
  pthread_create(&b, 0, t, (void*)1);
  pthread_join(a, 0);
  atomic_store(&flag, 1);
  pthread_join(b, 0);
}
