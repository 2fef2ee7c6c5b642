// Polling under a mutex ends once the flag is set. With -DNEVER_READY it is a hang.
// @expect: no errors
// @check --engine dpor
// @check --no-expect --engine dpor -- -DNEVER_READY => hang
#include <pthread.h>

pthread_mutex_t m;
int ready;

void* worker(void* p) {
  pthread_mutex_lock(&m);
#ifdef NEVER_READY
  ready = 0;
#else
  ready = 1;
#endif
  pthread_mutex_unlock(&m);
  return p;
}

int main(void) {
  pthread_t t;
  pthread_create(&t, NULL, worker, NULL);
  for (int done = 0; !done;) {
    pthread_mutex_lock(&m);
    done = ready;
    pthread_mutex_unlock(&m);
  }
}
