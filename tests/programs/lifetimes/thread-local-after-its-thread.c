// A thread-local dies with its thread, so the pointer that the thread returns dangles.
// @expect: memory
// @check => use after the end of scope
#include <pthread.h>

_Thread_local int v[2];

void* worker(void* p) { return v + 1; }

int main(void) {
  pthread_t t;
  pthread_create(&t, NULL, worker, NULL);
  void* p;
  pthread_join(t, &p);
  *(int*)p = 1;
}
