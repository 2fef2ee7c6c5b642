// The lock prefers writers, so a second read lock waits for the writer, which waits for the first.
// @run --runs 5 => deadlock
#define _GNU_SOURCE
#include <pthread.h>
#include <unistd.h>

pthread_rwlock_t l = PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP;

void* worker(void* p) {
  pthread_rwlock_wrlock(&l);
  return p;
}

int main(void) {
  pthread_rwlock_rdlock(&l);
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  usleep(500);
  pthread_rwlock_rdlock(&l);
}
