// Nobody signals, so only a spurious wake-up reaches the assertion.
#include <assert.h>
#include <pthread.h>

pthread_mutex_t m;
pthread_cond_t c;

int main(void) {
  pthread_mutex_lock(&m);
  pthread_cond_wait(&c, &m);
  assert(0);
}
