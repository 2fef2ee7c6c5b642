// A thread that detaches itself may read main's local while the return from main ends its life.
// @expect: data-race
// @check => data race on v
#include <pthread.h>

void* worker(void* p) {
  pthread_detach(pthread_self());
  return (void*)(long)*(int*)p;
}

int main(void) {
  int v = 1;
  pthread_t t;
  pthread_create(&t, NULL, worker, &v);
}
