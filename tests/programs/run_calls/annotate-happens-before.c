// AnnotateHappensBefore and AnnotateHappensAfter order what the relaxed flag does not.
// @run --runs 10
#include <pthread.h>
#include <stdatomic.h>

volatile int data;
atomic_int x;

void AnnotateHappensBefore();
void AnnotateHappensAfter();

void* worker(void* p) {
  data = 1;
  AnnotateHappensBefore("", 0, &x);
  atomic_store_explicit(&x, 1, memory_order_relaxed);
  return p;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  while (!atomic_load_explicit(&x, memory_order_relaxed)) {
  }
  AnnotateHappensAfter("", 0, &x);
  int seen = data;
  pthread_join(a, NULL);
  return seen != 1;
}
