// Two threads pass a token round three places, and none of them is the one that ends the loops.
// @expect: hang
// @check
// @check --engine states
#include <pthread.h>
#include <stdatomic.h>

atomic_int token;

void* other(void* unused) {
  while (token != 3) token = (token + 1) % 3;
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, other, 0);
  while (token != 3) token = (token + 2) % 3;
  pthread_join(thread, 0);
}
