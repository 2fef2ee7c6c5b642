// A thread that holds a read lock waits for itself if it asks for the write lock.
// @expect: deadlock
// @check => deadlock
#include <pthread.h>

pthread_rwlock_t l = PTHREAD_RWLOCK_INITIALIZER;

int main(void) {
  pthread_rwlock_rdlock(&l);
  pthread_rwlock_wrlock(&l);
}
