// It is undefined to destroy a condition variable on which a thread is blocked.
// @expect: undefined
// @check => waits on
#include <pthread.h>
#include <stdlib.h>

pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER;
pthread_cond_t* c;
int ready;

void* waiter(void* p) {
  pthread_mutex_lock(&m);
  while (!ready) pthread_cond_wait(c, &m);
  pthread_mutex_unlock(&m);
  return p;
}

void make(void) { pthread_cond_init(c = malloc(sizeof *c), NULL); }

int main(void) {
  make();
  pthread_t t;
  pthread_create(&t, NULL, waiter, NULL);
  pthread_mutex_lock(&m);
  pthread_cond_destroy(c);
  pthread_mutex_unlock(&m);
}
