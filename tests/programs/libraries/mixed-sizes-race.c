// A plain write to half a word races with an atomic write to all of it.
// @expect: data-race
// @check => data race
#include <pthread.h>
#include <stdatomic.h>

union {
  long whole;
  int half[2];
} u;

void* g(void* p) {
  __atomic_store_n(&u.whole, 1, __ATOMIC_RELAXED);
  return p;
}

int main(void) {
  pthread_t t;
  pthread_create(&t, NULL, g, NULL);
  u.half[1] = 2;
  pthread_join(t, NULL);
}
