// A futex wait may return spuriously, so the word has to be tested again.
// @expect: assertion
// @check => assertion
#include <assert.h>
#include <linux/futex.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/syscall.h>
#include <unistd.h>

atomic_int word;

void* worker(void* p) {
  if (!word) syscall(SYS_futex, &word, FUTEX_WAIT_PRIVATE, 0, 0, 0, 0);
  assert(word);
  return p;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_t b;
  pthread_create(&b, NULL, worker, NULL);
  word = 1;
  syscall(SYS_futex, &word, FUTEX_WAKE_PRIVATE, 2);
  pthread_join(a, NULL);
  pthread_join(b, NULL);
}
