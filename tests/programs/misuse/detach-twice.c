// It is undefined to detach a thread twice.
// @expect: undefined
// @check => already joined or detached
#include <pthread.h>

void* idle(void* p) { return p; }

int main(void) {
  pthread_t t;
  pthread_create(&t, NULL, idle, NULL);
  pthread_detach(t);
  pthread_detach(t);
}
