// Each thread writes through a pointer that the other stores later. The search would have to guess one of
// them, so it is incomplete.
#include <pthread.h>
#include <stdatomic.h>

#define GET(cell) atomic_load_explicit(&(cell), memory_order_relaxed)
#define PUT(cell, value) atomic_store_explicit(&(cell), value, memory_order_relaxed)

int m, n;
int* _Atomic u;
int* _Atomic v;

void* first(void* p) {
  int* q = GET(u);
  if (q) *q = 1;
  PUT(v, &m);
  return p;
}

void* second(void* p) {
  int* q = GET(v);
  if (q) *q = 1;
  PUT(u, &n);
  return p;
}

int main(void) {
  pthread_t t[2];
  pthread_create(&t[0], NULL, first, NULL);
  pthread_create(&t[1], NULL, second, NULL);
  pthread_join(t[0], NULL);
  pthread_join(t[1], NULL);
}
