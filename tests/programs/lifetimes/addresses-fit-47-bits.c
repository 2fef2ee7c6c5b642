// Stack and heap addresses fit in 47 bits, as on x86-64, however deeply threads are nested.
// @expect: no errors
#include <assert.h>
#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>

void* deep(void* depth) {
  int v;
  assert(((uintptr_t)&v | (uintptr_t)malloc(5000)) >> 47 == 0);
  if (depth) {
    pthread_t t;
    pthread_create(&t, NULL, deep, (char*)depth - 1);
    pthread_join(t, NULL);
  }
  return NULL;
}

int main(void) { deep((void*)6); }
