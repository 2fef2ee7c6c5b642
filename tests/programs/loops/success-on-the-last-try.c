// The count is tested before the result, so a flag that comes on the last try is missed.
// @expect: assertion
// @check --engine dpor
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

atomic_int flag;

void* other(void* unused) {
  flag = 1;
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, other, 0);
  int left = 5000;
  for (;;) {
    const int seen = flag;
    if (--left == 0) {
      assert(!seen);
      break;
    }
    if (seen) break;
  }
  pthread_join(thread, 0);
}
