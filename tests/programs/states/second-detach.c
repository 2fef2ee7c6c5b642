// A thread is detached twice, which this engine leaves to the others.
// @expect: undefined
#include <pthread.h>

void* other(void* unused) { return unused; }

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, other, 0);
  pthread_detach(thread);
  pthread_detach(thread);
}
