// main has joined a thread, so it is no test harness, and the other may wait for ever.
// @expect: no errors
// @check --engine dpor
// @check --engine states
#include <pthread.h>

pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
pthread_cond_t changed = PTHREAD_COND_INITIALIZER;

void* quick(void* unused) { return unused; }

void* other(void* unused) {
  pthread_mutex_lock(&mutex);
  for (;;) pthread_cond_wait(&changed, &mutex);
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, other, 0);
  pthread_t second;
  pthread_create(&second, 0, quick, &thread);
  pthread_join(second, 0);
}
