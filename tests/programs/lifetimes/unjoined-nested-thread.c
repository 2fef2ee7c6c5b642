// An unjoined thread is taken to end before main's locals do, even if another thread started it.
// @expect: no errors
#include <pthread.h>

void* reader(void* p) { return (void*)(long)*(int*)p; }

void* outer(void* p) {
  pthread_t t;
  pthread_create(&t, NULL, reader, p);
  return p;
}

int main(void) {
  int v = 1;
  pthread_t t;
  pthread_create(&t, NULL, outer, &v);
  pthread_join(t, NULL);
}
