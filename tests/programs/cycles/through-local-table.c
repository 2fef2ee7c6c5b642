// Each thread stores what it has read, by way of a local table. A 1 could only come out of thin air.
// @expect c20: incomplete
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

#define GET(cell) atomic_load_explicit(&(cell), memory_order_relaxed)
#define PUT(cell, value) atomic_store_explicit(&(cell), value, memory_order_relaxed)

atomic_int x, y;

void* first(void* p) {
  int t[2] = {0, 1};
  PUT(y, t[GET(x) & 1]);
  return p;
}

void* second(void* p) {
  int t[2] = {0, 1};
  int r = GET(y);
  PUT(x, t[r & 1]);
  assert(!r);
  return p;
}

int main(void) {
  pthread_t t[2];
  pthread_create(&t[0], NULL, first, NULL);
  pthread_create(&t[1], NULL, second, NULL);
  pthread_join(t[0], NULL);
  pthread_join(t[1], NULL);
}
