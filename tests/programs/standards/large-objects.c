// Objects of 64 MiB have bounds and races like any other. Those from calloc and mmap start as zeros.
// @expect: no errors
// @check
// @check --engine states
// @check --no-expect -- -DSLIP=1 => out-of-bounds
// @check --no-expect -- -DSLIP=2 => data race
// @check --no-expect -- -DSLIP=3 => use after free
// @check --no-expect -- -DSLIP=4 => uninitialised read
#include <assert.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/mman.h>

#ifndef SLIP
#define SLIP 0
#endif

enum { size = 64 << 20 };
static char table[size];

static void* touch(void* mapping) {
  ((char*)mapping)[size - 1] = table[size - 1] + 1;
  return 0;
}

int main(void) {
  char* mapping = mmap(0, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  char* zeros = SLIP == 4 ? malloc(size) : calloc(size, 1);
  pthread_t thread;
  pthread_create(&thread, 0, touch, mapping);
  table[size - (SLIP == 2 ? 1 : 2)] = 5;
  pthread_join(thread, 0);
  assert(mapping[size - 1] == 1 && mapping[size / 2] == 0 && zeros[size - 1 + (SLIP == 1)] == 0);
  free(zeros);
  munmap(mapping, size);
  return SLIP == 3 ? mapping[0] : 0;
}
