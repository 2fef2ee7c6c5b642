// The routine of pthread_once happens before the return of every call.
// @run --runs 30
#include <assert.h>
#include <pthread.h>

volatile int data;
pthread_once_t o;

void set(void) { data = 1; }

void* worker(void* p) {
  pthread_once(&o, set);
  assert(data);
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
