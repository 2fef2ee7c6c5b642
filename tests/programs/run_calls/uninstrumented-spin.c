// Each thread spins where the scheduler cannot see it, until the other has run. Neither may stall the other.
// @run --runs 6
#include <pthread.h>

volatile int x;

__attribute__((no_sanitize_thread)) void* worker(void* p) {
  x++;
  while (x != 2) {
  }
  return p;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_t b;
  pthread_create(&b, NULL, worker, NULL);
  pthread_join(a, NULL);
  pthread_join(b, NULL);
}
