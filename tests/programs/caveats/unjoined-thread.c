// The thread is never joined, so the verdict assumes that it ends before main's local does.
// @expect: no errors
#include <pthread.h>

void* worker(void* p) { return p; }

int main(void) {
  int v;
  pthread_t t;
  pthread_create(&t, NULL, worker, &v);
}
