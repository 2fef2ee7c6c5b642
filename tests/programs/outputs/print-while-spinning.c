// A spin loop prints in each round, so there is no end of outputs.
// @expect: no errors
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>

atomic_int go;

void* worker(void* p) {
  if (p) go = 1;
  while (!go) puts("waiting");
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
