// Each round locks the recursive mutex once more, so one unlock need not release it to the worker.
// The loop is also cut at --unroll, which is why the search is incomplete.
// @expect: deadlock, incomplete
// @check => deadlock
#define _GNU_SOURCE
#include <pthread.h>
#include <stdatomic.h>

pthread_mutex_t m = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
atomic_int go;

void* worker(void* p) {
  go = 1;
  pthread_mutex_lock(&m);
  pthread_mutex_unlock(&m);
  return p;
}

int main(void) {
  pthread_mutex_lock(&m);
  pthread_t t;
  pthread_create(&t, NULL, worker, NULL);
  while (!go) {
    pthread_mutex_lock(&m);
  }
  pthread_mutex_unlock(&m);
  pthread_join(t, NULL);
}
