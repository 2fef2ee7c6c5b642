// A mutex of <threads.h> orders the increments.
// @run --runs 30
#include <pthread.h>
#include <threads.h>

volatile int data;
mtx_t m;

void* worker(void* p) {
  mtx_lock(&m);
  data++;
  mtx_unlock(&m);
  return NULL;
}

int main(void) {
  mtx_init(&m, mtx_plain);
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_t b;
  pthread_create(&b, NULL, worker, &a);
  pthread_join(a, NULL);
  pthread_join(b, NULL);
}
