// A thread that reads x before it is set spins on a flag that nobody sets.
// @expect: hang
// @check --engine states => hang
#include <pthread.h>
#include <stdatomic.h>

atomic_int x, y;

void* worker(void* p) {
  if (p)
    x = 1;
  else if (!x)
    while (!y) {
    }
  return NULL;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_t b;
  pthread_create(&b, NULL, worker, (void*)1);
  pthread_join(a, NULL);
  pthread_join(b, NULL);
}
