// The trylock fails only if the first thread locks, which it does only if it reads the store that follows the
// failure. A failed trylock does not synchronise, so C++20 allows that cycle.
// @expect c20: assertion
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

#define GET(cell) atomic_load_explicit(&(cell), memory_order_relaxed)
#define PUT(cell, value) atomic_store_explicit(&(cell), value, memory_order_relaxed)

atomic_int x;
pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER;

void* first(void* p) {
  if (GET(x)) {
    pthread_mutex_lock(&m);
    pthread_mutex_unlock(&m);
  }
  return p;
}

void* second(void* p) {
  if (pthread_mutex_trylock(&m)) {
    PUT(x, 1);
    assert(0);
  }
  pthread_mutex_unlock(&m);
  return p;
}

int main(void) {
  pthread_t t[2];
  pthread_create(&t[0], NULL, first, NULL);
  pthread_create(&t[1], NULL, second, NULL);
  pthread_join(t[0], NULL);
  pthread_join(t[1], NULL);
}
