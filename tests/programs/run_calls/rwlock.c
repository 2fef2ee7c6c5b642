// A write lock excludes a reader.
// @run --runs 30
#include <pthread.h>

volatile int data;
pthread_rwlock_t l;

void* worker(void* p) {
  p ? pthread_rwlock_rdlock(&l) : pthread_rwlock_wrlock(&l);
  p ? data : data++;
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
