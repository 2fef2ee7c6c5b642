// The pause grows without bound, and each one ends.
// @expect: no errors
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

atomic_int ready;

void* other(void* unused) { return ready = 1, unused; }

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, other, 0);
  for (int length = 0; !ready; ++length) {
    for (int i = 0; i <= length; ++i) sched_yield();
  }
  pthread_join(thread, 0);
}
