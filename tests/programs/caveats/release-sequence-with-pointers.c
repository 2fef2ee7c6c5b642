// The atomic pointers leave a search under c20 incomplete, so advice is found under rc11. C++20 still needs
// both stores to the flag to release.
#include <pthread.h>
#include <stdatomic.h>

atomic_int flag;
int data;

void* publish(void* p) {
  data = 1;
  atomic_store_explicit(&flag, 1, memory_order_release);
  atomic_store_explicit(&flag, 2, memory_order_release);
  return p;
}

atomic_int cell;
_Atomic(atomic_int*) a = &cell, b = &cell;

void* worker(void* p) {
  publish(p);
  atomic_load(atomic_load(&a));
  atomic_store(&b, &cell);
  return p;
}

int main(void) {
  pthread_t t;
  pthread_create(&t, NULL, worker, NULL);
  atomic_load(atomic_load(&b));
  atomic_store(&a, &cell);
  if (atomic_load_explicit(&flag, memory_order_acquire)) data = 2;
  pthread_join(t, NULL);
}
