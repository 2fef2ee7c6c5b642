// The new block may have the freed one's address, so the compare-exchange can succeed.
// @expect: assertion
// @check --engine dpor => assertion
// @check --engine enumerate => assertion
// @check --engine operational => assertion
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

_Atomic(int*) p;

void* swap(void* a) {
  free(atomic_exchange(&p, 0));
  int* n = malloc(4);
  *n = 2;
  p = n;
  return a;
}

int main(void) {
  int* old = calloc(1, 4);
  p = old;
  pthread_t t;
  pthread_create(&t, NULL, swap, NULL);
  pthread_join(t, NULL);
  assert(!atomic_compare_exchange_strong(&p, &old, 0));
}
