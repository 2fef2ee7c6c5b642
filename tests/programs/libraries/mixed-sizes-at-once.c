// Unordered atomics of different sizes overlap. The model gives that no meaning, so it is refused.
#include <pthread.h>
#include <stdatomic.h>

union {
  long whole;
  int half[2];
} u;

void* worker(void* p) {
  __atomic_fetch_add(&u.half[1], 1, __ATOMIC_RELAXED);
  return p;
}

int main(void) {
  pthread_t t;
  pthread_create(&t, NULL, worker, NULL);
  __atomic_store_n(&u.whole, 1, __ATOMIC_RELAXED);
  pthread_join(t, NULL);
}
