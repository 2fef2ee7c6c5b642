// sem_post synchronises with the sem_wait that it ends.
// @run --runs 30
#include <pthread.h>
#include <semaphore.h>

volatile int data;
sem_t s;

void* worker(void* p) {
  data = 1;
  sem_post(&s);
  return p;
}

int main(void) {
  sem_init(&s, 0, 0);
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  sem_wait(&s);
  int seen = data;
  pthread_join(a, NULL);
  return seen != 1;
}
