// Two threads take two mutexes in opposite orders. That is a deadlock although main runs on.
// @run --runs 5 => deadlock
#include <pthread.h>
#include <unistd.h>

pthread_mutex_t m, n;

void* worker(void* p) {
  pthread_mutex_lock(p ? &m : &n);
  usleep(500);
  pthread_mutex_lock(p ? &n : &m);
  return p;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_t b;
  pthread_create(&b, NULL, worker, &a);
  for (;;) usleep(1000);
}
