// A barrier orders the write before the read, and may be destroyed as soon as one wait has returned.
// @expect: no errors
#include <assert.h>
#include <pthread.h>
#include <stdlib.h>

pthread_barrier_t* b;
int data;

void* worker(void* p) {
  data = 1;
  pthread_barrier_wait(b);
  return p;
}

int main(void) {
  pthread_barrier_init(b = malloc(sizeof *b), NULL, 2);
  pthread_t t;
  pthread_create(&t, NULL, worker, NULL);
  pthread_barrier_wait(b);
  pthread_barrier_destroy(b);
  free(b);
  assert(data);
  pthread_join(t, NULL);
}
