// The permit is never given back, so the thread tries and undoes for ever.
// @expect: hang
// @check --engine dpor
// @check --engine states
// @check --engine enumerate
#include <pthread.h>
#include <stdatomic.h>

atomic_int users = 1;

void* other(void* unused) {
  while (atomic_fetch_add(&users, 1) != 0) atomic_fetch_sub(&users, 1);
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, other, 0);

  pthread_join(thread, 0);
}
