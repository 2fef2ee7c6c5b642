// Detached threads inherit each other's stacks and thread-local storage, which is no race.
// @run --runs 10
#include <pthread.h>

__thread volatile int own;

void* worker(void* p) {
  volatile int local[2];
  volatile int* volatile q = local;
  *q = own++;
  return p;
}

int main(void) {
  for (int i = 0; i < 200; i++) {
    pthread_t a;
    pthread_create(&a, NULL, worker, NULL);
    pthread_detach(a);
  }
}
