// One block lies on a multiple of 32 and the other does not, so they cannot stand for each other.
// @expect: assertion
// @check --engine states
// @check --engine dpor
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>

void* _Atomic g;
atomic_int z;
void* t1(void* unused) {
  g = malloc(64);
  return 0;
}
void* t2(void* unused) {
  g = malloc(64);
  return 0;
}
void* t3(void* unused) {
  z = 1;
  return 0;
}
int main(void) {
  pthread_t a, b, c;
  pthread_create(&a, 0, t1, 0);
  pthread_create(&b, 0, t2, 0);
  pthread_join(a, 0);
  pthread_join(b, 0);
  pthread_create(&c, 0, t3, 0);
  z = 2;
  pthread_join(c, 0);
  uintptr_t p = (uintptr_t)g;
  assert((p & ~(uintptr_t)31) != p);
}
