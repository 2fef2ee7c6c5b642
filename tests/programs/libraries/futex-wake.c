// Waking two waiters lets both end. With -DWAKE_ONE the second may sleep for ever.
// @expect: no errors
// @check
// @check --no-expect -- -DWAKE_ONE => deadlock
#include <assert.h>
#include <linux/futex.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/syscall.h>
#include <unistd.h>

atomic_int word;

void* worker(void* p) {
  while (!word) syscall(SYS_futex, &word, FUTEX_WAIT_PRIVATE, 0, 0, 0, 0);
  assert(word);
  return p;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_t b;
  pthread_create(&b, NULL, worker, NULL);
  word = 1;
#ifdef WAKE_ONE
  syscall(SYS_futex, &word, FUTEX_WAKE_PRIVATE, 1);
#else
  syscall(SYS_futex, &word, FUTEX_WAKE_PRIVATE, 2);
#endif
  pthread_join(a, NULL);
  pthread_join(b, NULL);
}
