// A later relaxed store of the same thread continues a release sequence in C++11, but not in C++20, the
// default.
// @run --runs 30 --model c11
// @run --runs 30 => data race
#include <pthread.h>
#include <stdatomic.h>

volatile int data;
atomic_int x;

void* worker(void* p) {
  data = 1;
  atomic_store_explicit(&x, 0, memory_order_release);
  atomic_store_explicit(&x, 1, memory_order_relaxed);
  return p;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  while (!atomic_load_explicit(&x, memory_order_relaxed)) {
  }
  atomic_load_explicit(&x, memory_order_acquire);
  int seen = data;
  pthread_join(a, NULL);
  return seen != 1;
}
