// With seq_cst fences, at most one thread misses the other's flag. With -DWEAK both can, and they race.
// @expect: no errors
// @check --engine states
// @check --no-expect --engine states -- -DWEAK => data race
#include <pthread.h>
#include <stdatomic.h>

atomic_int wants[2];
int data;

void* worker(void* p) {
  long me = (long)p;
  atomic_store_explicit(&wants[me], 1, memory_order_relaxed);
#ifdef WEAK
  atomic_thread_fence(memory_order_acq_rel);
#else
  atomic_thread_fence(memory_order_seq_cst);
#endif
  if (!atomic_load_explicit(&wants[!me], memory_order_relaxed)) data++;
  return NULL;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_t b;
  pthread_create(&b, NULL, worker, (void*)1);
  pthread_join(a, NULL);
  pthread_join(b, NULL);
}
