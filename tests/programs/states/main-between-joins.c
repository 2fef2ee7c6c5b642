// main releases a thread between its two joins, and increments after the second. With -DEARLY it does so
// before, and races.
// @expect: no errors
// @check --engine states
// @check --no-expect --engine states -- -DEARLY => data race
#include <pthread.h>
#include <stdatomic.h>

atomic_int go;
int data;

void* worker(void* p) {
  if (p) {
    while (!go) {
    }
    data = 1;
  }
  return NULL;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_t b;
  pthread_create(&b, NULL, worker, (void*)1);
  pthread_join(a, NULL);
  go = 1;
#ifdef EARLY
  data++;
#endif
  pthread_join(b, NULL);
#ifndef EARLY
  data++;
#endif
}
