// A semaphore that starts at 1 admits one thread at a time.
// @expect: no errors
#include <assert.h>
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
  sem_init(&s, 0, 1);
  pthread_t t;
  pthread_create(&t, NULL, take, NULL);
  take(NULL);
  pthread_join(t, NULL);
  assert(data == 2);
  sem_destroy(&s);
}
