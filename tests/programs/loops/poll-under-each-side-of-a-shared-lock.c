// Readers and a writer poll under one lock.
// @expect: no errors
// @check --engine dpor
// @check --engine states
#include <pthread.h>

pthread_rwlock_t lock = PTHREAD_RWLOCK_INITIALIZER;
int stage;

void* other(void* unused) {
  for (int seen = 0; seen != 1;) {
    pthread_rwlock_wrlock(&lock);
    seen = stage;
    if (seen == 1) stage = 2;
    pthread_rwlock_unlock(&lock);
  }
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, other, 0);
  pthread_rwlock_wrlock(&lock);
  stage = 1;
  pthread_rwlock_unlock(&lock);
  for (int seen = 1; seen != 2;) {
    pthread_rwlock_rdlock(&lock);
    seen = stage;
    pthread_rwlock_unlock(&lock);
  }
  pthread_join(thread, 0);
}
