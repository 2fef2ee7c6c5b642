// free counts as a write to the whole block, small or large, so it races with a write to the last byte.
// @run --runs 10 -- -DSIZE=16 => data race
// @run --runs 10 -- -DSIZE=100000 => data race
#include <pthread.h>
#include <stdlib.h>

char* s;

void* worker(void* p) {
  p ? free(s) : (void)(s[SIZE - 1] = 1);
  return NULL;
}

int main(void) {
  s = malloc(SIZE);
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_t b;
  pthread_create(&b, NULL, worker, &a);
  pthread_join(a, NULL);
  pthread_join(b, NULL);
}
