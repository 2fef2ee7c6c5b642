// Each thread has its own value for a key. The destructor runs when the worker ends, and not yet for main.
// @expect: no errors
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

pthread_key_t key;
atomic_int freed;

void end(void* p) {
  free(p);
  freed++;
}

void* worker(void* p) {
  assert(!pthread_getspecific(key));
  pthread_setspecific(key, malloc(1));
  return p;
}

int main(void) {
  pthread_key_create(&key, end);
  pthread_t t;
  pthread_create(&t, NULL, worker, NULL);
  worker(NULL);
  pthread_join(t, NULL);
  assert(freed == 1);
}
