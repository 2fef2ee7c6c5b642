// From the second failure on, the pause counts down by two from an odd number, and never reaches 0.
// @expect: incomplete
// @check --engine dpor --unroll 2
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

atomic_int flag;

void* other(void* unused) {
  flag = 1;
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, other, 0);
  for (unsigned long length = 2; !flag; ++length) {
    for (unsigned long left = length; left != 0; left -= 2) sched_yield();
  }
  pthread_join(thread, 0);
}
