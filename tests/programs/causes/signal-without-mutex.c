// The signal can fall between the test and the wait. With -DSILENT there is none.
#include <pthread.h>
#include <stdatomic.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static atomic_int done;

static void* finish(void* unused) {
  done = 1;
#ifndef SILENT
  pthread_cond_signal(&changed);
#endif
  return unused;
}

int main(void) {
  pthread_t other;
  pthread_create(&other, 0, finish, 0);
  pthread_mutex_lock(&mutex);
  while (!done) pthread_cond_wait(&changed, &mutex);
  pthread_mutex_unlock(&mutex);
  pthread_join(other, 0);
}
