// A thread that is neither joined nor detached is taken to end before main's locals do.
// @expect: no errors
#include <pthread.h>

void* reader(void* p) { return (void*)(long)*(int*)p; }

int main(void) {
  int v = 1;
  pthread_t t;
  pthread_create(&t, NULL, reader, &v);
}
