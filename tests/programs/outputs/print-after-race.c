// The increments race, so the program is undefined and has no outputs to list.
// @expect: data-race
#include <pthread.h>
#include <stdio.h>

int n;

void* worker(void* p) {
  n++;
  return p;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_t b;
  pthread_create(&b, NULL, worker, (void*)1);
  pthread_join(a, NULL);
  pthread_join(b, NULL);
  printf("%d", n);
}
