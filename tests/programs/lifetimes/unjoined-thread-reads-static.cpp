// A thread that is neither joined nor detached is taken to end before static objects are destroyed.
// @expect: no errors
#include <pthread.h>

void* reader(void* p) { return (void*)(long)*(int*)p; }

struct S {
  int v = 1;

  ~S() {}
} s;

int main() {
  pthread_t t;
  pthread_create(&t, nullptr, reader, &s.v);
}
