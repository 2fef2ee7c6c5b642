// The first thread can read a store that follows, through two other threads, from the reuse of the block that
// it frees afterwards.
// @expect c20: assertion
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

#define GET(cell) atomic_load_explicit(&(cell), memory_order_relaxed)
#define PUT(cell, value) atomic_store_explicit(&(cell), value, memory_order_relaxed)

atomic_int x, y;
void* _Atomic block;

void* first(void* p) {
  void* q = malloc(4);
  block = q;
  int r = GET(x);
  free(q);
  assert(!r);
  return p;
}

void* second(void* p) {
  void* old = block;
  void* q = malloc(4);
  if (q == old) PUT(y, 1);
  free(q);
  return p;
}

void* third(void* p) {
  if (GET(y)) PUT(x, 1);
  return p;
}

int main(void) {
  pthread_t t[3];
  pthread_create(&t[0], NULL, first, NULL);
  pthread_create(&t[1], NULL, second, NULL);
  pthread_create(&t[2], NULL, third, NULL);
  pthread_join(t[0], NULL);
  pthread_join(t[1], NULL);
  pthread_join(t[2], NULL);
}
