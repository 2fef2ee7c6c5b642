// A round of polling changes nothing but holds the mutex meanwhile, so the worker's trylock can fail.
// The loop is also cut at --unroll, which is why the search is incomplete.
// @expect: assertion, incomplete
// @check --engine dpor => assertion
#include <assert.h>
#include <pthread.h>

pthread_mutex_t m;
int ready;

void* worker(void* p) {
  assert(!pthread_mutex_trylock(&m));
  ready = 1;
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
