// A thread that is neither joined nor detached is taken to end before main's locals are destroyed.
// @expect: no errors
#include <pthread.h>
#include <vector>

void* reader(void* p) { return (void*)(long)*(int*)p; }

int main() {
  std::vector<int> v(1);
  pthread_t t;
  pthread_create(&t, nullptr, reader, v.data());
}
