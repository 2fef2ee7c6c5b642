// The count of rounds is used after the loop, so rounds do differ, and three of them fail the assertion.
// The loop is also cut at --unroll, which is why the search is incomplete.
// @expect: assertion, incomplete
// @check --engine dpor => assertion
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
  unsigned n = 0;
  while (!flag) n++;
  assert(n < 3);
}
