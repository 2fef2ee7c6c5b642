// A thread that need not end is still searched for errors.
// @expect: data-race
// @check --engine dpor
// @check --engine states
// @check --engine enumerate
#include <pthread.h>
#include <stdatomic.h>

atomic_int work;
int result;

void* other(void* unused) {
  while (!work) continue;
  result = 1;
  for (;;) continue;
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, other, 0);
  pthread_detach(thread);
  work = 1;
  result = 2;
}
