// The race is accepted, so each repetition of the store can be seen.
// @check --no-expect --ignore-race dirty --engine dpor --unroll 2 => assertion
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

volatile int dirty;
atomic_int stop;

void* other(void* unused) {
  while (!stop) dirty = 1;
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, other, 0);
  const int first = dirty;
  dirty = 0;
  const int second = dirty;
  stop = 1;
  pthread_join(thread, 0);
  assert(!first || !second);
}
