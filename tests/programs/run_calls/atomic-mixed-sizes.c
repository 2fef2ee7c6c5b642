// An acquire load of a word synchronises with a release store to half of it.
// @run --runs 10
#include <pthread.h>
#include <stdatomic.h>

volatile int data;

union {
  long whole;
  int half[2];
} x;

void* worker(void* p) {
  data = 1;
  __atomic_store_n(&x.half[1], 1, __ATOMIC_RELEASE);
  return p;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  while (!__atomic_load_n(&x.whole, __ATOMIC_ACQUIRE)) {
  }
  int seen = data;
  pthread_join(a, NULL);
  return seen != 1;
}
