// A destroyed mutex may be initialised again.
// @expect: no errors
#include <pthread.h>

pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER;

int main(void) {
  for (int i = 0; i < 2; i++) {
    pthread_mutex_init(&m, NULL);
    pthread_mutex_destroy(&m);
  }
}
