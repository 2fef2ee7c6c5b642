// Each iteration flips the top bit of two words. That cancels in a sum, but is a change.
// @expect: assertion, incomplete
// @check --engine dpor
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

atomic_int stop;

void* other(void* unused) {
  stop = 1;
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, other, 0);
  unsigned long words[2] = {0, 0};
  while (!stop) {
    for (int i = 0; i < 2; ++i) words[i] ^= 1UL << 63;
  }
  assert(words[0] == 0);
  pthread_join(thread, 0);
}
