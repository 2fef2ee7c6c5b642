// Each round makes a new value, so `check` has to cut the loop.
#include <pthread.h>
#include <stdatomic.h>

atomic_int x;

void* worker(void* p) {
  while (x >= 0) x++;
  return p;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  x = -1;
  pthread_join(a, NULL);
}
