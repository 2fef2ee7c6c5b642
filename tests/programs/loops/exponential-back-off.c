// A counter that only steers a back-off does not make rounds differ, so the search is complete.
// @expect: no errors
// @check --engine dpor
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

atomic_int flag;
int data;

void* worker(void* p) {
  data = 1;
  flag = 1;
  return p;
}

int main(void) {
  pthread_t t;
  pthread_create(&t, NULL, worker, NULL);
  for (unsigned n = 1; !flag; n *= 2)
    for (unsigned i = 0; i < n % 64; i++) {
    }
  assert(data);
}
