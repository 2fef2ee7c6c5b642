// pthread_mutex_timedlock may time out while the worker holds the mutex.
// @expect: assertion
// @check => assertion
#include <assert.h>
#include <pthread.h>
#include <time.h>

pthread_mutex_t m;
struct timespec soon;

void* worker(void* p) {
  pthread_mutex_lock(&m);
  pthread_mutex_unlock(&m);
  return p;
}

int main(void) {
  pthread_t t;
  pthread_create(&t, NULL, worker, NULL);
  assert(pthread_mutex_timedlock(&m, &soon) == 0);
  pthread_mutex_unlock(&m);
  pthread_join(t, NULL);
}
