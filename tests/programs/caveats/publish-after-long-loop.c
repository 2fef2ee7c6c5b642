// The release and the acquire matter only after a loop of 12 rounds, which the default --unroll cuts.
#include <pthread.h>
#include <stdatomic.h>
#include <time.h>

atomic_int flag;
int data;

void* worker(void* p) {
  data = 1;
  atomic_store_explicit(&flag, 1, memory_order_release);
  atomic_store_explicit(&flag, 2, memory_order_release);
  return p;
}

atomic_int rounds;
time_t stamp;  // States are not merged where time is tested.

int main(void) {
  stamp = time(NULL);
  while (atomic_fetch_add(&rounds, 1) < 11) continue;
  pthread_t t;
  pthread_create(&t, NULL, worker, NULL);
  if (atomic_load_explicit(&flag, memory_order_acquire)) data = 2;
  pthread_join(t, NULL);
}
