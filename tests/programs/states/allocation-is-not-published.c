// The pointer is passed without a release, so the use is not ordered after the allocation.
// @expect: memory
// @check --engine dpor
// @check --engine states
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

atomic_int* _Atomic shared;

void* other(void* unused) {
  atomic_int* seen = atomic_load_explicit(&shared, memory_order_relaxed);
  if (seen) *seen = 1;
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, other, 0);
  atomic_store_explicit(&shared, malloc(sizeof(atomic_int)), memory_order_relaxed);
  pthread_join(thread, 0);
}
