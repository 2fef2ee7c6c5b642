// The worker waits on a condition in each of ROUNDS rounds. From two on, not every spurious wake-up is tried.
// @expect: no errors
#include <pthread.h>

pthread_mutex_t m;
pthread_cond_t c;
int n;

void* worker(void* p) {
  pthread_mutex_lock(&m);
  for (int i = 0; i < ROUNDS; i++) {
    while (n <= i) pthread_cond_wait(&c, &m);
  }
  pthread_mutex_unlock(&m);
  return p;
}

int main(void) {
  pthread_t t;
  pthread_create(&t, NULL, worker, NULL);
  for (int i = 0; i < 2; i++) {
    pthread_mutex_lock(&m);
    n++;
    pthread_cond_signal(&c);
    pthread_mutex_unlock(&m);
  }
  pthread_join(t, NULL);
}
