// It is undefined to join a thread whose attributes made it detached.
// @expect: undefined
// @check => already joined or detached
#include <pthread.h>

void* idle(void* p) { return p; }

int main(void) {
  pthread_attr_t a;
  pthread_attr_init(&a);
  pthread_attr_setdetachstate(&a, PTHREAD_CREATE_DETACHED);
  pthread_t t;
  pthread_create(&t, &a, idle, NULL);
  pthread_join(t, NULL);
}
