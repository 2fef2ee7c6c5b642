// A waiter that is cancelled does not consume a signal that another could take (POSIX, pthread_cond_wait).
// @expect: no errors
#include <pthread.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t posted = PTHREAD_COND_INITIALIZER;
static int items;

static void unlock(void* held) { pthread_mutex_unlock(held); }

static void post(void) {
  pthread_mutex_lock(&mutex);
  items++;
  pthread_cond_signal(&posted);
  pthread_mutex_unlock(&mutex);
}

static void* take(void* unused) {
  pthread_mutex_lock(&mutex);
  pthread_cleanup_push(unlock, &mutex);
  while (items == 0) pthread_cond_wait(&posted, &mutex);
  items--;
  pthread_cleanup_pop(1);
  return unused;
}

int main(void) {
  pthread_t first, second;
  pthread_create(&first, 0, take, 0);
  pthread_create(&second, 0, take, 0);
  pthread_cancel(first);
  post();
  void* result;
  pthread_join(first, &result);
  if (result != PTHREAD_CANCELED) post();
  pthread_join(second, 0);
}
