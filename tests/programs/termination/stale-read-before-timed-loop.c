// Only after a stale read does the thread enter a loop that times out for ever.
// @expect: hang
// @check --engine dpor
// @check --engine states
// @check --engine enumerate
#include <pthread.h>
#include <stdatomic.h>
#include <time.h>

pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
atomic_int cancelled;
int done;

void* other(void* unused) {
  static const struct timespec limit = {1, 0};
  if (atomic_load_explicit(&cancelled, memory_order_acquire)) return unused;
  pthread_mutex_lock(&mutex);
  while (!done) pthread_cond_timedwait(&changed, &mutex, &limit);
  pthread_mutex_unlock(&mutex);

  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, other, 0);
  atomic_store_explicit(&cancelled, 1, memory_order_release);
  pthread_join(thread, 0);
}
