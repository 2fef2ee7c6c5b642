// The barrier needs three threads, and only two arrive.
// @expect: deadlock
// @check => deadlock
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
  pthread_barrier_init(b = malloc(sizeof *b), NULL, 3);
  pthread_t t;
  pthread_create(&t, NULL, worker, NULL);
  pthread_barrier_wait(b);
}
