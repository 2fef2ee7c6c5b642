// The lock prefers writers, so one that waits keeps the second read lock out.
// @expect: deadlock
// @check --engine dpor
// @check --engine states
// @check --no-expect -- -DREADERS
#define _GNU_SOURCE
#include <pthread.h>

pthread_rwlock_t lock;

void* other(void* unused) {
  pthread_rwlock_wrlock(&lock);
  pthread_rwlock_unlock(&lock);
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_rwlockattr_t attributes;
  pthread_rwlockattr_init(&attributes);
#ifndef READERS
  pthread_rwlockattr_setkind_np(&attributes, PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP);
#endif
  pthread_rwlock_init(&lock, &attributes);
  pthread_create(&thread, 0, other, 0);
  for (int i = 0; i < 2; ++i) pthread_rwlock_rdlock(&lock);
  for (int i = 0; i < 2; ++i) pthread_rwlock_unlock(&lock);
  pthread_join(thread, 0);
}
