// A barrier orders the write before it with the read after it.
// @run --runs 30
#include <pthread.h>

volatile int data;
pthread_barrier_t s;

void* worker(void* p) {
  data = 1;
  pthread_barrier_wait(&s);
  return p;
}

int main(void) {
  pthread_barrier_init(&s, NULL, 2);
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_barrier_wait(&s);
  int seen = data;
  pthread_join(a, NULL);
  return seen != 1;
}
