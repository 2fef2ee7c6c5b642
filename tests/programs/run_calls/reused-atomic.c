// An atomic in a reused block has none of the old block's stores.
// @run --runs 10
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

void* worker(void* p) {
  atomic_int* x = malloc(4);
  atomic_store_explicit(x, 0, memory_order_relaxed);
  assert(atomic_fetch_add_explicit(x, 1, memory_order_relaxed) == 0);
  free(x);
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
