// A timed wait in a loop, which may time out any number of times. With -DBUG it waits only once.
#include <assert.h>
#include <pthread.h>
#include <time.h>

pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
int ready;

void* announce(void* unused) {
  pthread_mutex_lock(&mutex);
  ready = 1;
  pthread_cond_signal(&changed);
  pthread_mutex_unlock(&mutex);
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, announce, 0);
  pthread_mutex_lock(&mutex);
  const struct timespec deadline = {1, 0};
#ifdef BUG
  if (!ready) pthread_cond_timedwait(&changed, &mutex, &deadline);
#else
  while (!ready) pthread_cond_timedwait(&changed, &mutex, &deadline);
#endif
  assert(ready);
  pthread_mutex_unlock(&mutex);
  pthread_join(thread, 0);
}
