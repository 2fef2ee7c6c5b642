// Load buffering. rc11 forbids that both loads read 1, but C++20 allows it, which a caveat must say.
// @expect: no errors
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

atomic_int x, y;
int r;

void* worker(void* p) {
  r = atomic_load_explicit(&x, memory_order_relaxed);
  atomic_store_explicit(&y, 1, memory_order_relaxed);
  return p;
}

int main(void) {
  pthread_t t;
  pthread_create(&t, NULL, worker, NULL);
  int s = atomic_load_explicit(&y, memory_order_relaxed);
  atomic_store_explicit(&x, 1, memory_order_relaxed);
  pthread_join(t, NULL);
  assert(!(r && s));
}
