// A write lock excludes a reader. With -DREAD_LOCK the writer takes a read lock, which does not.
// @expect: no errors
// @check
// @check --no-expect -- -DREAD_LOCK => data race on data
#include <pthread.h>

pthread_rwlock_t l = PTHREAD_RWLOCK_INITIALIZER;
int data;

void* worker(void* p) {
#ifdef READ_LOCK
  pthread_rwlock_rdlock(&l);
#else
  pthread_rwlock_wrlock(&l);
#endif
  data++;
  pthread_rwlock_unlock(&l);
  return p;
}

int main(void) {
  pthread_t t;
  pthread_create(&t, NULL, worker, NULL);
  pthread_rwlock_rdlock(&l);
  int v = data;
  pthread_rwlock_unlock(&l);
  pthread_join(t, NULL);
}
