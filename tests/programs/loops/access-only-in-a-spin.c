// Only an iteration that fails reads `data`. The thread learns that the loop has ended, but does not
// synchronise.
// @expect: data-race
// @check
// @check --engine states
#include <pthread.h>
#include <stdatomic.h>

atomic_int go, gone;
volatile int data;

void* other(void* unused) {
  atomic_store_explicit(&go, 1, memory_order_relaxed);
  while (!atomic_load_explicit(&gone, memory_order_relaxed)) continue;
  data = 1;
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, other, 0);
  while (!atomic_load_explicit(&go, memory_order_relaxed)) (void)data;
  atomic_store_explicit(&gone, 1, memory_order_relaxed);
  pthread_join(thread, 0);
}
