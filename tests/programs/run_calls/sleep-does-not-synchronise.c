// A sleep orders nothing, however likely it makes one order.
// @run --runs 30 => data race
#include <pthread.h>
#include <unistd.h>

volatile int data;

void* worker(void* p) {
  data = 1;
  return p;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  usleep(1000);
  int seen = data;
  pthread_join(a, NULL);
  return seen != 1;
}
