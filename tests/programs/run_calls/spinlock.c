// A POSIX spin lock orders the increments.
// @run --runs 30
#include <pthread.h>

volatile int data;
pthread_spinlock_t l;

void* worker(void* p) {
  pthread_spin_lock(&l);
  data++;
  pthread_spin_unlock(&l);
  return NULL;
}

int main(void) {
  pthread_spin_init(&l, 0);
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_t b;
  pthread_create(&b, NULL, worker, &a);
  pthread_join(a, NULL);
  pthread_join(b, NULL);
}
