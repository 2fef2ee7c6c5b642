// Nothing synchronises the increments, so no memory order can repair the race or the lost update.
// @expect: data-race, assertion
#include <assert.h>
#include <pthread.h>

int n;

void* worker(void* p) {
  n++;
  return p;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_t b;
  pthread_create(&b, NULL, worker, (void*)1);
  pthread_join(a, NULL);
  pthread_join(b, NULL);
  assert(n == 2);
}
