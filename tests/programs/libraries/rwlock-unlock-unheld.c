// It is undefined to unlock a read-write lock that the thread does not hold.
// @expect: undefined
// @check => does not hold
#include <pthread.h>

pthread_rwlock_t l = PTHREAD_RWLOCK_INITIALIZER;

int main(void) { pthread_rwlock_unlock(&l); }
