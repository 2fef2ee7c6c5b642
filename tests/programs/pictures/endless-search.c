// Each value is new, so no states merge and the search outlasts any time limit.
#include <pthread.h>
#include <stdatomic.h>

atomic_ulong n;

void* worker(void* p) {
  for (int i = 0; i < 100; i++) n = n * 31 + i;
  return p;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  worker(NULL);
  pthread_join(a, NULL);
}
