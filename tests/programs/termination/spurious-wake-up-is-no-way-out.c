// Only a spurious wake-up would end the loop.
// @expect: hang
// @check --engine dpor
// @check --engine states
// @check --engine enumerate
#include <errno.h>
#include <pthread.h>
#include <time.h>

pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
pthread_cond_t changed = PTHREAD_COND_INITIALIZER;

int main(void) {
  const struct timespec limit = {1, 0};
  pthread_mutex_lock(&mutex);
  while (pthread_cond_timedwait(&changed, &mutex, &limit) == ETIMEDOUT) continue;
  pthread_mutex_unlock(&mutex);
}
