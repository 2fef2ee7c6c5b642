// An atexit handler stops and joins the worker, so its loop is no hang.
// @expect: no errors
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

atomic_int stop;
pthread_t t;

void* work(void* p) {
  while (!stop) {
  }
  return p;
}

void finish(void) {
  stop = 1;
  pthread_join(t, NULL);
}

int main(void) {
  pthread_create(&t, NULL, work, NULL);
  atexit(finish);
}
