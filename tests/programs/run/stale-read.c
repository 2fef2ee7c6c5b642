// Message passing with relaxed accesses. In some runs main sees the flag but stale data, and exits with 1.
#include <pthread.h>
#include <stdatomic.h>

atomic_int data, flag;

void* worker(void* p) {
  atomic_store_explicit(&data, 1, memory_order_relaxed);
  atomic_store_explicit(&flag, 1, memory_order_relaxed);
  return p;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  while (!atomic_load_explicit(&flag, memory_order_relaxed)) {
  }
  int seen = atomic_load_explicit(&data, memory_order_relaxed);
  pthread_join(a, NULL);
  return !seen;
}
