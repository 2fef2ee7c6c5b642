// The flag is set without the mutex, so the signal can fall between the waiter's test and its wait.
// @expect: data-race, deadlock
// @check => deadlock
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
  ready = 1;
  pthread_cond_signal(c);
  pthread_join(t, NULL);
}
