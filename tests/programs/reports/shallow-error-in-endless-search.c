// Each value is new, so no states merge and the search never ends. One preemption fails the assertion.
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

atomic_int busy;
atomic_ulong n;

void* worker(void* p) {
  for (int i = 0; i < 30; i++) n = n * 31 + (long)p + i;
  assert(!busy);
  busy = 1;
  busy = 0;
  return p;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_t b;
  pthread_create(&b, NULL, worker, (void*)1);
  pthread_join(a, NULL);
  pthread_join(b, NULL);
}
