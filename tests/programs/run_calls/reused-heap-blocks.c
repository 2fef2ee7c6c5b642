// Blocks of many sizes pass from one thread to the other through free and malloc, which is no race.
// @run --runs 10
#include <pthread.h>
#include <stdlib.h>

void* worker(void* p) {
  for (int n = 8; n < 900000; n *= 7) {
    volatile char* s = malloc(n);
    s[0] = s[n - 1] = 1;
    free((void*)s);
  }
  return NULL;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_t b;
  pthread_create(&b, NULL, worker, &a);
  pthread_join(a, NULL);
  pthread_join(b, NULL);
}
