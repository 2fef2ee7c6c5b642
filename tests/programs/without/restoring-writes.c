// A wait that takes a mutex and gives it back in each iteration.
// With -DBUG the flag is relaxed, so the data races.
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

atomic_int flag;
int data;

void* publish(void* unused) {
  data = 1;
#ifdef BUG
  atomic_store_explicit(&flag, 1, memory_order_relaxed);
#else
  atomic_store(&flag, 1);
#endif
  return unused;
}
pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, publish, 0);
  while (!flag) {
    pthread_mutex_lock(&mutex);
    pthread_mutex_unlock(&mutex);
  }
  assert(data == 1);
  pthread_join(thread, 0);
}
