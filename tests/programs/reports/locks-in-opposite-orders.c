// Two threads take two mutexes in opposite orders, and can each hold one.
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
  pthread_t b;
  pthread_create(&b, NULL, worker, (void*)1);
  pthread_join(a, NULL);
  pthread_join(b, NULL);
}
