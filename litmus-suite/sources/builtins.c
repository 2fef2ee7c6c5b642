// GCC's builtins on objects of each width. Two threads add to neighbouring fields without a race.
// @expect: no errors
#include <assert.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

struct counters {
  unsigned char tiny;
  short small;
  int medium;
  long large;
};

static void* add(void* argument) {
  struct counters* counters = argument;
  __sync_fetch_and_add(&counters->tiny, 200);
  __atomic_sub_fetch(&counters->small, 3, __ATOMIC_RELAXED);
  __sync_bool_compare_and_swap(&counters->medium, 0, 5);
  __atomic_fetch_xor(&counters->large, 1L << 40, __ATOMIC_ACQ_REL);
  printf("added\n");
  return NULL;
}

int main(void) {
  struct counters* counters = calloc(1, sizeof *counters);
  pthread_t other;
  pthread_create(&other, NULL, add, counters);
  add(counters);
  pthread_join(other, NULL);
  struct counters copy = *counters;
  free(counters);
  assert(copy.tiny == 144 && copy.small == -6 && copy.medium == 5 && copy.large == 0);
  return 0;
}
