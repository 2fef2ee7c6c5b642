// A global without a destructor outlives main, so a detached thread may read it.
// @expect: no errors
#include <pthread.h>

void* reader(void* p) { return (void*)(long)*(int*)p; }

int v;

int main(void) {
  pthread_t t;
  pthread_create(&t, NULL, reader, &v);
  pthread_detach(t);
}
