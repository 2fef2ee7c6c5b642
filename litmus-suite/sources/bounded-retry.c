// A loop that counts its tries is not a spin, so it is cut at the bound and the result says so.
// @expect: no errors, incomplete
#include <pthread.h>
#include <stdatomic.h>

static atomic_int done;
static atomic_int tries;

static void* finish(void* unused) {
  done = 1;
  return unused;
}

int main(void) {
  pthread_t other;
  pthread_create(&other, NULL, finish, NULL);
  while (!done) tries++;
  return pthread_join(other, NULL);
}
