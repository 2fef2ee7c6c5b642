// Two threads take two mutexes in opposite orders, and in some runs each holds one.
#include <pthread.h>

pthread_mutex_t m, n;

void* worker(void* p) {
  pthread_mutex_lock(p ? &m : &n);
  pthread_mutex_lock(p ? &n : &m);
  pthread_mutex_unlock(&m);
  pthread_mutex_unlock(&n);
  return p;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  worker(&a);
  pthread_join(a, NULL);
}
