// Each thread stores what it has read, by way of a constant table. A 1 could only come out of thin air.
// @expect c20: incomplete
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

#define GET(cell) atomic_load_explicit(&(cell), memory_order_relaxed)
#define PUT(cell, value) atomic_store_explicit(&(cell), value, memory_order_relaxed)

atomic_int x, y;
const int same[2] = {0, 1};

void* first(void* p) {
  PUT(y, same[GET(x)]);
  return p;
}

void* second(void* p) {
  int r = GET(y);
  PUT(x, same[r]);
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
