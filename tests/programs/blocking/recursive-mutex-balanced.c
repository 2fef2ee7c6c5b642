// Each round unlocks what it locked, so the last unlock releases the recursive mutex to the worker.
// @expect: no errors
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
    pthread_mutex_unlock(&m);
  }
  pthread_mutex_unlock(&m);
  pthread_join(t, NULL);
}
