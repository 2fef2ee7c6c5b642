// A private wake-up does not reach a shared wait (futex(2)). The neighbouring word is of no concern.
// @expect: deadlock
// @check --engine dpor
// @check --engine states
// @check --no-expect -- -DSHARED
#define _GNU_SOURCE
#include <linux/futex.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

atomic_int words[2];

long futex(atomic_int* word, int operation, int value, const struct timespec* limit) {
  return syscall(SYS_futex, word, operation, value, limit, 0, 0);
}

void* other(void* unused) {
  while (!words[1]) futex(&words[1], FUTEX_WAIT, 0, 0);
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, other, 0);
  words[1] = 1;
  futex(&words[0], FUTEX_WAKE, 1, 0);
#ifdef SHARED
  futex(&words[1], FUTEX_WAKE, 1, 0);
#endif
  futex(&words[1], FUTEX_WAKE_PRIVATE, 1, 0);
  pthread_join(thread, 0);
}
