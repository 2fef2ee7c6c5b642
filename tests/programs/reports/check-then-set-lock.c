// Both threads can pass the test before either sets the lock, whatever the memory orders are.
// @expect: data-race, assertion
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

atomic_int lock;
int n;

void* worker(void* p) {
  while (atomic_load_explicit(&lock, memory_order_relaxed)) {
  }
  atomic_store_explicit(&lock, 1, memory_order_relaxed);
  n++;
  atomic_store_explicit(&lock, 0, memory_order_relaxed);
  return p;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_t b;
  pthread_create(&b, NULL, worker, (void*)1);
  pthread_join(a, NULL);
  pthread_join(b, NULL);
  assert(n == 2);
}
