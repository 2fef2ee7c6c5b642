// A tag above the address, or within its alignment, does not depend on where the object lies.
// @expect: no errors
// @check --engine dpor
// @check --engine states
#include <assert.h>
#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>

_Atomic uintptr_t word;

void* other(void* unused) {
  const uintptr_t seen = word;
  if (seen >> 56 == 1 && (seen & 1) != 0) assert(*(int*)(seen & 0xFFFFFFFFFFFE) == 7);
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, other, 0);
  int* item = malloc(sizeof *item);
  *item = 7;
  word = (uintptr_t)item | 1UL << 56 | 1;
  pthread_join(thread, 0);
}
