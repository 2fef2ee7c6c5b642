// It is undefined to initialise a mutex that is already initialised.
// @expect: undefined
// @check => second initialisation
#include <pthread.h>

pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER;

int main(void) {
  pthread_mutex_init(&m, NULL);
  pthread_mutex_init(&m, NULL);
}
