// A release fence and an acquire fence synchronise through a relaxed flag. With -DNO_ACQUIRE one is missing.
// @run --runs 30
// @run --runs 30 -- -DNO_ACQUIRE => data race
#include <pthread.h>
#include <stdatomic.h>

volatile int data;
atomic_int x;

void* worker(void* p) {
  data = 1;
  atomic_thread_fence(memory_order_release);
  atomic_store_explicit(&x, 1, memory_order_relaxed);
  return p;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  while (!atomic_load_explicit(&x, memory_order_relaxed)) {
  }
#ifndef NO_ACQUIRE
  atomic_thread_fence(memory_order_acquire);
#endif
  int seen = data;
  pthread_join(a, NULL);
  return seen != 1;
}
