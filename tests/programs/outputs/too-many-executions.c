// Merged states verify the counter, but its executions are too many to visit for their outputs.
// @expect: no errors
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>

atomic_int n;

void* worker(void* p) {
  for (int i = 0; i < 50; i++) n++;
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
