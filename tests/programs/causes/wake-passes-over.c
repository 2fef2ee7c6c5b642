// The second sleeper always comes later than the first, and may still get the one wake-up.
#include <linux/futex.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/syscall.h>
#include <unistd.h>

static long futex(atomic_int* word, int operation, int value) {
  return syscall(SYS_futex, word, operation, value, 0, 0, 0);
}

static atomic_int stage;

static void reach(int wanted) {
  for (int now = stage; now < wanted; now = stage) futex(&stage, FUTEX_WAIT, now);
}

static void* first(void* unused) {
  reach(1);
  stage = 2;
  futex(&stage, FUTEX_WAKE, 99);
  return unused;
}

static void* second(void* unused) { return reach(2), unused; }

int main(void) {
  pthread_t threads[2];
  pthread_create(&threads[0], 0, first, 0);
  stage = 1;
  pthread_create(&threads[1], 0, second, 0);
  futex(&stage, FUTEX_WAKE, 1);
  for (int i = 0; i < 2; ++i) pthread_join(threads[i], 0);
}
