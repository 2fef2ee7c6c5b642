// Two threads take two mutexes in opposite orders, and can each hold one.
// @expect: deadlock
// @check --engine states => deadlock
#include <pthread.h>

pthread_mutex_t m[2];

void* worker(void* p) {
  pthread_mutex_lock(&m[!p]);
  pthread_mutex_lock(&m[!!p]);
  pthread_mutex_unlock(&m[0]);
  pthread_mutex_unlock(&m[1]);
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
