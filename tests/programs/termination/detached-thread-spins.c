// The process ends with main, whatever a detached thread does.
// @expect: no errors
// @check --engine dpor
// @check --engine states
// @check --engine enumerate
#include <pthread.h>
#include <stdatomic.h>

atomic_int work;

void* other(void* unused) {
  for (;;) {
    while (!work) continue;
    work = 0;
  }
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, other, 0);
  pthread_detach(thread);
  work = 1;
  while (work) continue;
}
