// A lock of relaxed atomics orders its holders once it is annotated as a mutex.
// @run --runs 10
#include <pthread.h>
#include <sanitizer/tsan_interface.h>
#include <stdatomic.h>

volatile int data;
atomic_int x;

void* worker(void* p) {
  __tsan_mutex_pre_lock(&x, 0);
  while (atomic_exchange_explicit(&x, 1, memory_order_relaxed)) {
  }
  __tsan_mutex_post_lock(&x, 0, 0);
  data++;
  __tsan_mutex_pre_unlock(&x, 0);
  atomic_store_explicit(&x, 0, memory_order_relaxed);
  __tsan_mutex_post_unlock(&x, 0);
  return NULL;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_t b;
  pthread_create(&b, NULL, worker, &a);
  pthread_join(a, NULL);
  pthread_join(b, NULL);
}
