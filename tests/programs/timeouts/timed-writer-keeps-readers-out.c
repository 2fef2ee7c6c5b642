// Under a lock that prefers writers, one that waits with a limit keeps readers out too.
// @expect: assertion
#define _GNU_SOURCE
#include <assert.h>
#include <pthread.h>
#include <time.h>

pthread_rwlock_t lock = PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP;

void* other(void* unused) {
  pthread_rwlock_timedwrlock(&lock, &(struct timespec){1, 0});
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_rwlock_rdlock(&lock);
  pthread_create(&thread, 0, other, 0);
  assert(pthread_rwlock_tryrdlock(&lock) == 0);
  pthread_join(thread, 0);
}
