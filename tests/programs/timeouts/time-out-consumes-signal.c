// POSIX lets a wait that times out consume the signal, which the other waiter then never gets.
// @expect: deadlock
// @check --engine dpor
// @check --engine states
#include <pthread.h>
#include <time.h>

pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
int waiters;

void* timed(void* unused) {
  const struct timespec limit = {1, 0};
  pthread_mutex_lock(&mutex);
  if (pthread_cond_timedwait(&changed, &mutex, &limit) == 0) pthread_cond_signal(&changed);
  pthread_mutex_unlock(&mutex);
  return unused;
}

void* untimed(void* unused) {
  pthread_mutex_lock(&mutex);
  if (waiters++ == 0) pthread_cond_wait(&changed, &mutex);
  pthread_mutex_unlock(&mutex);
  return unused;
}

int main(void) {
  pthread_t threads[2];
  pthread_create(&threads[0], 0, timed, 0);
  pthread_create(&threads[1], 0, untimed, 0);
  pthread_mutex_lock(&mutex);
  waiters++;
  pthread_cond_signal(&changed);
  pthread_mutex_unlock(&mutex);
  for (int i = 0; i < 2; ++i) pthread_join(threads[i], 0);
}
