// A semaphore that starts at 2 admits both threads, so their increments race.
// @expect: data-race
// @check => data race on data
#include <pthread.h>
#include <semaphore.h>

sem_t s;
int data;

void* take(void* p) {
  sem_wait(&s);
  data++;
  sem_post(&s);
  return p;
}

int main(void) {
  sem_init(&s, 0, 2);
  pthread_t t;
  pthread_create(&t, NULL, take, NULL);
  take(NULL);
  pthread_join(t, NULL);
}
