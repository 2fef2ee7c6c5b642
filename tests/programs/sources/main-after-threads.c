// The last thread does its DEED for just one of its four pairs of reads, which WANTED numbers from 0 to 3.
// What main does BETWEEN or AFTER its joins is then an error, be that execution early or late in the search.
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#if defined(ASSERTS_GLOBAL)
#define DEED data = 1
#define AFTER assert(!data)
#elif defined(ASSERTS_RESULT)
#define DEED return p
#define AFTER assert(!got)
#elif defined(READS_EARLY)
#define DEED data = 0
#define BETWEEN got = (void*)(long)data
#elif defined(FREES_EARLY)
#define DEED *p = 0
#define BETWEEN free(block)
#elif defined(FREES_AGAIN)
#define DEED free(p)
#define AFTER free(block)
#elif defined(ASSERTS_BLOCK)
#define DEED *p = 1
#define AFTER assert(!*block)
#elif defined(READS_UNSET)
#define DEED memcpy(p, p + 1, 4)
#define AFTER \
  if (*block) data = 1
#endif

atomic_int x, y;
int data;

void* set(void* p) {
  y = 1;
  x = 1;
  return NULL;
}

void* look(void* block) {
  int* p = block;
  int a = y, b = atomic_load_explicit(&x, memory_order_relaxed);
  if (a * 2 + b == WANTED) DEED;
  return NULL;
}

int main(void) {
  pthread_t a, b;
  void* got;
  int* block = malloc(8);
  *block = 0;
  pthread_create(&a, NULL, set, NULL);
  pthread_create(&b, NULL, look, block);
  pthread_join(a, NULL);
#ifdef BETWEEN
  BETWEEN;
#endif
  pthread_join(b, &got);
#ifdef AFTER
  AFTER;
#endif
  return 0;
}
