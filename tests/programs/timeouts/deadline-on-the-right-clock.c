// A condition variable reads its deadline on the clock of its attributes. With -DWRONG that has long passed.
// @expect: no errors
// @check
// @check --no-expect -- -DWRONG => assertion
#include <assert.h>
#include <errno.h>
#include <pthread.h>
#include <time.h>

pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
pthread_cond_t changed = PTHREAD_COND_INITIALIZER;

int main(void) {
  pthread_condattr_t attributes;
  pthread_condattr_init(&attributes);
#ifndef WRONG
  pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
#endif
  pthread_cond_t own;
  pthread_cond_init(&own, &attributes);
  struct timespec limit;
  clock_gettime(CLOCK_MONOTONIC, &limit);
  limit.tv_sec += 10;
  pthread_mutex_lock(&mutex);
  if (pthread_cond_timedwait(&own, &mutex, &limit) != ETIMEDOUT) return 0;
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  assert(now.tv_sec >= limit.tv_sec);
}
