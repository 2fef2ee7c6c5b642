// A race with free is an error even if races on the block are accepted.
// @expect: data-race
// @check --ignore-race int => data race
#include <pthread.h>
#include <stdlib.h>

void* worker(void* p) {
  *(int*)p = 1;
  return p;
}

int main(void) {
  int* cell = malloc(4);
  pthread_t t;
  pthread_create(&t, NULL, worker, cell);
  free(cell);
  pthread_join(t, NULL);
}
