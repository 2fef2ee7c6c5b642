// A release and an acquire of one byte synchronise.
// @run --runs 10
#include <pthread.h>
#include <stdatomic.h>

volatile int data;
char x;

void* worker(void* p) {
  data = 1;
  __atomic_fetch_sub(&x, 1, __ATOMIC_RELEASE);
  return p;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  while (__atomic_load_n(&x, __ATOMIC_ACQUIRE) != (char)-1) {
  }
  int seen = data;
  pthread_join(a, NULL);
  return seen != 1;
}
