// The thread can read `a` from a write that has since been overwritten, so `a` is shared.
// @expect: data-race
// @check --engine states
// @check --engine dpor
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

struct H {
  int* _Atomic p;
};
struct H* _Atomic g;
void* t(void* unused) {
  struct H* h = atomic_load_explicit(&g, memory_order_relaxed);
  int* a = h ? atomic_load_explicit(&h->p, memory_order_relaxed) : 0;
  if (a) *a = 2;
  return 0;
}
int main(void) {
  struct H* h = malloc(sizeof *h);
  atomic_init(&h->p, 0);
  int* a = malloc(sizeof *a);
  *a = 0;
  pthread_t x;
  pthread_create(&x, 0, t, 0);
  atomic_store_explicit(&h->p, a, memory_order_relaxed);
  atomic_store_explicit(&h->p, 0, memory_order_relaxed);
  atomic_store_explicit(&g, h, memory_order_relaxed);
  *a = 1;
  pthread_join(x, 0);
}
