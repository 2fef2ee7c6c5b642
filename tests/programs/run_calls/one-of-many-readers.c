// Twelve threads read in turn, and all but the first release afterwards. main's write races with that one
// alone.
#include <pthread.h>
#include <stdatomic.h>

volatile int data;
atomic_int done;

void* worker(void* p) {
  while (atomic_load_explicit(&done, memory_order_relaxed) != (long)p) {
  }
  data;
  atomic_fetch_add_explicit(&done, 1, p ? memory_order_release : memory_order_relaxed);
  return p;
}

int main(void) {
  pthread_t t[12];
  for (long i = 0; i < 12; i++) pthread_create(t + i, NULL, worker, (void*)i);
  while (done < 12) {
  }
  data = 1;
}
