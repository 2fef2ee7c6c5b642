// Another thread may read a thread-local through a pointer while its owner lives.
// @expect: no errors
#include <pthread.h>

void* reader(void* p) { return (void*)(long)*(int*)p; }

_Thread_local int v = 1;

int main(void) {
  pthread_t t;
  pthread_create(&t, NULL, reader, &v);
  pthread_join(t, NULL);
}
