// A mutex holds each thread's two calls together, which leaves two outputs.
// @expect: no errors
#include <pthread.h>
#include <stdio.h>

pthread_mutex_t m;

void* worker(void* p) {
  pthread_mutex_lock(&m);
  putchar(p ? 65 : 97);
  fputs(p ? "B" : "b", stdout);
  pthread_mutex_unlock(&m);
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
