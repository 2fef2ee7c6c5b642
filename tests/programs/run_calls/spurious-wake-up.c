// A condition wait may end without a signal, so `if` in place of `while` fails in some runs.
// @run --runs 300 => assertion
#include <assert.h>
#include <pthread.h>

volatile int data;
pthread_mutex_t m;
pthread_cond_t c;
int ready;

void* worker(void* p) {
  data = 1;
  pthread_mutex_lock(&m);
  ready = 1;
  pthread_cond_signal(&c);
  pthread_mutex_unlock(&m);
  return p;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_mutex_lock(&m);
  if (!ready) pthread_cond_wait(&c, &m);
  assert(ready);
  pthread_mutex_unlock(&m);
  int seen = data;
  pthread_join(a, NULL);
  return seen != 1;
}
