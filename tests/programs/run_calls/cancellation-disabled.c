// A request to cancel does not end the wait of a thread that has disabled cancellation.
// @run --runs 5
#include <assert.h>
#include <pthread.h>
#include <semaphore.h>
#include <unistd.h>

sem_t s;

void* worker(void* p) {
  pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, 0);
  assert(!sem_wait(&s));
  return p;
}

int main(void) {
  sem_init(&s, 0, 0);
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  usleep(500);
  pthread_cancel(a);
  usleep(500);
  sem_post(&s);
  pthread_join(a, NULL);
}
