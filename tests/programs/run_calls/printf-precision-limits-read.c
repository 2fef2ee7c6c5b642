// %.2s reads two bytes, so a write to the third is no race.
// @run --runs 5
#include <pthread.h>
#include <stdio.h>

char s[9] = "abc";

void* worker(void* p) {
  p ? s[2] = 1 : printf("%.2s.", s);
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
