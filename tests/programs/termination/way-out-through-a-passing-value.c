// Each spin takes back its write, but the other thread can leave while that is in place. So it is no hang.
// @expect: no errors
// @check
// @check --engine states
#include <pthread.h>
#include <stdatomic.h>

atomic_int knocks, opened;

void* other(void* unused) {
  while (!knocks) continue;
  opened = 1;
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, other, 0);
  while (!opened) {
    knocks++;
    knocks--;
  }
  pthread_join(thread, 0);
}
