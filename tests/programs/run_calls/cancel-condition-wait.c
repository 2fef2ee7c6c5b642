// A condition wait is a cancellation point, so the join returns PTHREAD_CANCELED.
// @run --runs 30
#include <pthread.h>

pthread_mutex_t m;
pthread_cond_t c;

void* worker(void* p) {
  pthread_mutex_lock(&m);
  for (;;) pthread_cond_wait(&c, &m);
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_cancel(a);
  void* result;
  pthread_join(a, &result);
  return result != PTHREAD_CANCELED;
}
