// A detached thread may read a static object while its destructor runs.
// @expect: data-race
// @check => data race on s
#include <pthread.h>

void* reader(void* p) { return (void*)(long)*(int*)p; }

struct S {
  int v = 1;

  ~S() {}
} s;

int main() {
  pthread_t t;
  pthread_create(&t, nullptr, reader, &s.v);
  pthread_detach(t);
}
