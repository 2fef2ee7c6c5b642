// The store to `ready` must release. The seq_cst store to `spare` could be relaxed, but need not be.
#include <pthread.h>
#include <stdatomic.h>

atomic_int ready, spare;
int data;

void* worker(void* p) {
  atomic_store_explicit(&spare, 1, memory_order_seq_cst);
  if (p) {
    data = 1;
    atomic_store_explicit(&ready, 1, memory_order_relaxed);
  } else if (atomic_load_explicit(&ready, memory_order_acquire))
    data++;
  return p;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_t b;
  pthread_create(&b, NULL, worker, (void*)1);
  pthread_join(a, NULL);
  pthread_join(b, NULL);
}
