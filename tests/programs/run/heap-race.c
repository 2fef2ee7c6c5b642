// Two threads race on the second int of a heap block of three.
#include <pthread.h>
#include <stdlib.h>

void* worker(void* p) {
  ((int*)p)[1]++;
  return p;
}

int main(void) {
  int* p = malloc(12);
  pthread_t a;
  pthread_create(&a, NULL, worker, p);
  pthread_t b;
  pthread_create(&b, NULL, worker, p);
  pthread_join(a, NULL);
  pthread_join(b, NULL);
}
