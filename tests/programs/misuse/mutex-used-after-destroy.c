// It is undefined to try to lock a destroyed mutex.
// @expect: undefined
// @check => destroyed
#include <pthread.h>

pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER;

int main(void) {
  pthread_mutex_destroy(&m);
  pthread_mutex_trylock(&m);
}
