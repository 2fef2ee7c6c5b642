// Read locks do not order their holders, so the increments race.
// @run --runs 30 => data race
#include <pthread.h>

volatile int data;
pthread_rwlock_t l;

void* worker(void* p) {
  pthread_rwlock_rdlock(&l);
  data++;
  pthread_rwlock_unlock(&l);
  return NULL;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_t b;
  pthread_create(&b, NULL, worker, &a);
  pthread_join(a, NULL);
  pthread_join(b, NULL);
}
