// Each call prints atomically, but the calls of two threads interleave in all six ways.
// @expect: no errors
#include <pthread.h>
#include <stdio.h>

void* worker(void* p) {
  putchar(p ? 65 : 97);
  fputs(p ? "B" : "b", stdout);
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
