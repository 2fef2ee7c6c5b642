// A detached thread may read main's local while the return from main ends its life.
// @expect: data-race
// @check => data race on v
#include <pthread.h>

void* reader(void* p) { return (void*)(long)*(int*)p; }

int main(void) {
  int v = 1;
  pthread_t t;
  pthread_create(&t, NULL, reader, &v);
  pthread_detach(t);
}
