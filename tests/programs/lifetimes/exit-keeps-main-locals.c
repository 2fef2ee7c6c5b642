// exit does not end the lives of main's locals, so a detached thread may still read one.
// @expect: no errors
#include <pthread.h>
#include <stdlib.h>

void* reader(void* p) { return (void*)(long)*(int*)p; }

int main(void) {
  int v = 1;
  pthread_t t;
  pthread_create(&t, NULL, reader, &v);
  pthread_detach(t);
  exit(0);
}
