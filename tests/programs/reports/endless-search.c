// No error. Each value is new, so no states merge, and with many ROUNDS the search never ends.
#include <pthread.h>
#include <stdatomic.h>

atomic_ulong n;

void* worker(void* p) {
  for (int i = 0; i < ROUNDS; i++) n = n * 31 + (long)p + i;
  return p;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_t b;
  pthread_create(&b, NULL, worker, (void*)1);
  pthread_join(a, NULL);
  pthread_join(b, NULL);
}
