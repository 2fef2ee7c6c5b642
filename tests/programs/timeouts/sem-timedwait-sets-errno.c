// A sem_timedwait that fails sets errno to ETIMEDOUT.
// @expect: no errors
#include <assert.h>
#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <time.h>

pthread_mutex_t m;
sem_t s;
struct timespec soon;

void* worker(void* p) {
  pthread_mutex_lock(&m);
  pthread_mutex_unlock(&m);
  sem_post(&s);
  return p;
}

int main(void) {
  sem_init(&s, 0, 0);
  pthread_t t;
  pthread_create(&t, NULL, worker, NULL);
  if (sem_timedwait(&s, &soon)) assert(errno == ETIMEDOUT);
  pthread_join(t, NULL);
}
