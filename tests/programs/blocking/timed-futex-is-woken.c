// A timed wait can be the one that a wake-up counts, and then goes on.
// @expect: assertion
// @check --engine dpor
// @check --engine states
#define _GNU_SOURCE
#include <assert.h>
#include <linux/futex.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

atomic_int word;

long futex(atomic_int* word, int operation, int value, const struct timespec* limit) {
  return syscall(SYS_futex, word, operation, value, limit, 0, 0);
}

void* other(void* unused) {
  const struct timespec limit = {1, 0};
  futex(&word, FUTEX_WAIT_PRIVATE, 0, &limit);
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, other, 0);
  const long woken = futex(&word, FUTEX_WAKE_PRIVATE, 1, 0);
  pthread_join(thread, 0);
  assert(woken == 0);
}
