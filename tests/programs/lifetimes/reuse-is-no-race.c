// A free happens before the allocation that reuses its block, so the two lives do not race.
// @expect: no errors
// @check --engine dpor
// @check --engine enumerate
// @check --engine operational
#include <pthread.h>
#include <stdlib.h>

int* old;

void* take(void* a) {
  int* n = malloc(4);
  *n = 2;
  return (void*)(long)(n == old);
}

int main(void) {
  int* mine = old = malloc(4);
  pthread_t t;
  pthread_create(&t, NULL, take, NULL);
  *mine = 1;
  free(mine);
  pthread_join(t, NULL);
}
