// A dangling pointer can equal a newer one of its size.
// @expect: assertion
// @check --engine dpor
// @check --engine states
#include <assert.h>
#include <pthread.h>
#include <stdlib.h>

void* _Atomic latest;

void* other(void* unused) {
  free(latest);
  latest = malloc(8);
  return unused;
}

int main(void) {
  pthread_t thread;
  void* first = malloc(8);
  latest = first;
  pthread_create(&thread, 0, other, 0);
  pthread_join(thread, 0);
  assert(latest != first);
}
