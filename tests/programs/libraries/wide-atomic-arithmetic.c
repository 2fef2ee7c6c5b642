// A 128-bit atomic is never torn, and arithmetic on it carries between its halves.
// @expect: no errors
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

unsigned __int128 w;
int far = 70;

void* worker(void* p) {
  __atomic_store_n(&w, (unsigned __int128)3 << 63, __ATOMIC_RELAXED);
  return p;
}

int main(void) {
  w = 5;
  pthread_t t;
  pthread_create(&t, NULL, worker, NULL);
  unsigned __int128 v = __atomic_load_n(&w, __ATOMIC_RELAXED);
  assert(v == 5 || (v * 128 >> far == 3 && v - 1 > ~0ul && -(__int128)v < 0));
  pthread_join(t, NULL);
}
