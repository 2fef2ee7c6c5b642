// The first wait can use up the tries of the second, whose flag is already set.
// @expect: assertion
// @check --engine dpor
// @check --engine states
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

atomic_int flags[2];

void* other(void* unused) {
  flags[1] = 1;
  flags[0] = 1;
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, other, 0);
  int tries = 6;
  int next = 0;
  for (; next < 2; ++next) {
    while (tries-- > 0 && !flags[next]) continue;
    if (tries < 0) break;
  }
  assert(next != 1);
  pthread_join(thread, 0);
}
