// The woken thread may still use the condition variable. Destroying it first would wait for that.
// @expect: data-race
// @check
// @check --no-expect -- -DDESTROYS
#include <pthread.h>
#include <stdlib.h>

pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
pthread_cond_t* changed;
int ready;

void* other(void* unused) {
  pthread_mutex_lock(&mutex);
  while (!ready) pthread_cond_wait(changed, &mutex);
  pthread_mutex_unlock(&mutex);

  return unused;
}

int main(void) {
  pthread_t thread;
  changed = malloc(sizeof *changed);
  pthread_cond_init(changed, 0);
  pthread_create(&thread, 0, other, 0);
  pthread_mutex_lock(&mutex);
  ready = 1;
  pthread_cond_broadcast(changed);
  pthread_mutex_unlock(&mutex);
#ifdef DESTROYS
  pthread_cond_destroy(changed);
#endif
  free(changed);
  pthread_join(thread, 0);
}
