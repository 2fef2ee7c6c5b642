// The block is reachable only through the complement of its address, and must survive the merging of states.
// @expect: no errors
// @check --engine states
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

atomic_long hidden;

void* worker(void* p) {
  if (p)
    hidden = ~(long)calloc(1, 4);
  else
    while (!hidden) {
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
  assert(*(int*)~hidden == 0);
}
