// A value that may come from a later store is written as half a word and read back whole. The search cannot
// follow that, and must say so rather than fail the assertion.
// @expect c20: incomplete
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

#define GET(cell) atomic_load_explicit(&(cell), memory_order_relaxed)
#define PUT(cell, value) atomic_store_explicit(&(cell), value, memory_order_relaxed)

atomic_int x, y;

union {
  _Atomic long whole;
  int halves[2];
} u;

void* first(void* p) {
  int r = u.halves[0] = GET(x);
  assert(GET(u.whole) == r);
  PUT(y, 1);
  return p;
}

void* second(void* p) {
  if (GET(y)) PUT(x, 1);
  return p;
}

int main(void) {
  pthread_t t[2];
  pthread_create(&t[0], NULL, first, NULL);
  pthread_create(&t[1], NULL, second, NULL);
  pthread_join(t[0], NULL);
  pthread_join(t[1], NULL);
}
