// Atomics may access a word whole and in halves, if the accesses of different sizes are ordered.
// @expect: no errors
// @check --engine dpor
// @check --engine enumerate
// @check --engine operational
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

union {
  long whole;
  int half[2];
} u;

void* worker(void* p) {
  __atomic_fetch_add(&u.half[1], 1, __ATOMIC_RELAXED);
  return p;
}

int main(void) {
  __atomic_store_n(&u.whole, 7, __ATOMIC_RELAXED);
  pthread_t t;
  pthread_create(&t, NULL, worker, NULL);
  __atomic_fetch_add(&u.half[0], 1, __ATOMIC_RELAXED);
  pthread_join(t, NULL);
  long e = (1L << 32) + 8;
  assert(__atomic_compare_exchange_n(&u.whole, &e, -1, 0, __ATOMIC_RELAXED, __ATOMIC_RELAXED) &&
         u.half[1] == -1);
}
