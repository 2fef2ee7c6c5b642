// A POSIX spin lock orders the two increments.
// @expect: no errors
#include <assert.h>
#include <pthread.h>

pthread_spinlock_t l;
int data;

void* worker(void* p) {
  pthread_spin_lock(&l);
  data++;
  pthread_spin_unlock(&l);
  return p;
}

int main(void) {
  pthread_spin_init(&l, 0);
  pthread_t t;
  pthread_create(&t, NULL, worker, NULL);
  worker(NULL);
  pthread_join(t, NULL);
  assert(data == 2);
}
