// The other thread may still be on its way out. Destroying the barrier first would wait for that.
// @expect: data-race
// @check
// @check --no-expect -- -DDESTROYS
// @check --no-expect --engine states -- -DDESTROYS
#include <pthread.h>
#include <stdlib.h>

pthread_barrier_t* barrier;

void* other(void* unused) {
  pthread_barrier_wait(barrier);
  return unused;
}

int main(void) {
  pthread_t thread;
  barrier = malloc(sizeof *barrier);
  pthread_barrier_init(barrier, 0, 2);
  pthread_create(&thread, 0, other, 0);
  pthread_barrier_wait(barrier);
#ifdef DESTROYS
  pthread_barrier_destroy(barrier);
#endif
  free(barrier);
  pthread_join(thread, 0);
}
