// ORDER is that of the second store. If it is relaxed, it continues the release sequence under rc11 but not
// in C++20, where the writes race.
// @expect: no errors
#include <pthread.h>
#include <stdatomic.h>

atomic_int flag;
int data;

void* worker(void* p) {
  data = 1;
  atomic_store_explicit(&flag, 1, memory_order_release);
  atomic_store_explicit(&flag, 2, ORDER);
  return p;
}

int main(void) {
  pthread_t t;
  pthread_create(&t, NULL, worker, NULL);
  if (atomic_load_explicit(&flag, memory_order_acquire)) data = 2;
  pthread_join(t, NULL);
}
