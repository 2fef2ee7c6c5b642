// A release fence that follows the store to the flag releases nothing through it.
// @run --runs 30 => data race
#include <pthread.h>
#include <stdatomic.h>

volatile int data;
atomic_int x;

void* worker(void* p) {
  data = 1;
  atomic_store_explicit(&x, 1, memory_order_relaxed);
  atomic_thread_fence(memory_order_release);
  return p;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  while (!atomic_load_explicit(&x, memory_order_relaxed)) {
  }
  atomic_thread_fence(memory_order_acquire);
  int seen = data;
  pthread_join(a, NULL);
  return seen != 1;
}
