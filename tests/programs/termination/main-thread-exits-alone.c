// pthread_exit does not end the process, so the detached thread must end.
// @expect: deadlock
// @check --engine dpor
// @check --engine states
#include <pthread.h>

pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
pthread_cond_t changed = PTHREAD_COND_INITIALIZER;

void* other(void* unused) {
  pthread_mutex_lock(&mutex);
  for (;;) pthread_cond_wait(&changed, &mutex);
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, other, 0);
  pthread_detach(thread);
  pthread_exit(0);
}
