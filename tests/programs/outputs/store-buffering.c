// Store buffering. Release and acquire allow "0 0", which no interleaving gives.
// @expect: no errors
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>

atomic_int x[2];
int r[2];

void* worker(void* p) {
  long me = (long)p;
  atomic_store_explicit(&x[me], 1, memory_order_release);
  r[me] = atomic_load_explicit(&x[!me], memory_order_acquire);
  return p;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_t b;
  pthread_create(&b, NULL, worker, (void*)1);
  pthread_join(a, NULL);
  pthread_join(b, NULL);
  printf("%d %d\n", r[0], r[1]);
}
