// __tsan_release and __tsan_acquire order what the relaxed flag does not.
// @run --runs 10
#include <pthread.h>
#include <sanitizer/tsan_interface.h>
#include <stdatomic.h>

volatile int data;
atomic_int x;

void* worker(void* p) {
  data = 1;
  __tsan_release(&x);
  atomic_store_explicit(&x, 1, memory_order_relaxed);
  return p;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  while (!atomic_load_explicit(&x, memory_order_relaxed)) {
  }
  __tsan_acquire(&x);
  int seen = data;
  pthread_join(a, NULL);
  return seen != 1;
}
