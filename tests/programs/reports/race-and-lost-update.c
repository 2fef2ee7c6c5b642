// The assertion fails because the update of m is not atomic, which has nothing to do with the race on n.
// @expect: data-race, assertion
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

int n;
atomic_int m;

void* worker(void* p) {
  n++;
  m = m + 1;
  return p;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_t b;
  pthread_create(&b, NULL, worker, (void*)1);
  pthread_join(a, NULL);
  pthread_join(b, NULL);
  assert(m == 2);
}
