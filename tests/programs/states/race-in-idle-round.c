// A polling round that leaves the state as it was still races with the unlocked write.
// @expect: data-race
// @check --engine states => data race
#include <pthread.h>

pthread_mutex_t m;
int ready;

void* worker(void* p) {
  for (int done = 0; p && !done; pthread_mutex_unlock(&m)) {
    pthread_mutex_lock(&m);
    done = ready;
  }
  if (!p) {
    ready = 1;
    pthread_mutex_lock(&m);
    pthread_mutex_unlock(&m);
  }
  return NULL;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_t b;
  pthread_create(&b, NULL, worker, (void*)1);
  pthread_join(a, NULL);
  pthread_join(b, NULL);
}
