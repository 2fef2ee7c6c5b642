// After pthread_exit in main, the process lasts until its other thread ends.
// @run --runs 30
#include <pthread.h>
#include <unistd.h>

void* worker(void* p) {
  usleep(1000);
  return p;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_exit(NULL);
}
