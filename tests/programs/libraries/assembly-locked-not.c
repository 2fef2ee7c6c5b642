// Store buffering. A locked instruction on a local is a full fence, so at least one thread sees the other's
// store.
// @expect: no errors
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

atomic_int x, y;
int r;

int meet(atomic_int* a, atomic_int* b) {
  atomic_store_explicit(a, 1, memory_order_relaxed);
  char d = 0;
  asm volatile("lock; notb %0" : "+m"(d));
  return atomic_load_explicit(b, memory_order_relaxed);
}

void* worker(void* p) {
  r = meet(&x, &y);
  return p;
}

int main(void) {
  pthread_t t;
  pthread_create(&t, NULL, worker, NULL);
  int s = meet(&y, &x);
  pthread_join(t, NULL);
  assert(r || s);
}
