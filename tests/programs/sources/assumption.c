// The assumption discards the execution that reads 0, which leaves one.
// @expect: no errors
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

atomic_int n;

void* worker(void* p) {
  n = 1;
  return p;
}

int main(void) {
  pthread_t t;
  pthread_create(&t, NULL, worker, NULL);
  int v = n;
  __VERIFIER_assume(v);
  assert(v);
  return 0;
}
