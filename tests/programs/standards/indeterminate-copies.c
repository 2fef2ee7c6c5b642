// Copying indeterminate bits, or setting some, is no error. With -DUSE=N, one of them then decides something.
// @expect: no errors
// @check
// @check --engine states
// @check --engine enumerate
// @check --engine operational --model restricted
// @check --no-expect -- -DUSE=1 => uninitialised read
// @check --no-expect -- -DUSE=2 => uninitialised read
// @check --no-expect -- -DUSE=3 => uninitialised read
// @check --no-expect --engine states -- -DUSE=4 => uninitialised read
// @check --no-expect -- -DUSE=5 => uninitialised read
// @check --no-expect -- -DUSE=6 => uninitialised read
#include <assert.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#ifndef USE
#define USE 0
#endif

struct Job {
  unsigned flags;
  int* result;
  long spare;
  unsigned small : 3, other : 5;
};

static struct Job kept;
static int table[2];

static long spareOf(const struct Job* job) { return job->spare; }

static void* keep(void* argument) {
  struct Job* job = argument;
  kept.flags = job->flags << 1;
  kept.result = job->result;
  kept.spare = spareOf(job) + 1;
  kept.other = job->other;
  return 0;
}

int main(void) {
  struct Job* job = malloc(sizeof *job);
  job->flags |= 4;
  job->flags &= ~1U;
  job->small = 5;
  pthread_t thread;
  pthread_create(&thread, 0, keep, job);
  pthread_join(thread, 0);
  assert((kept.flags & 11) == 8 && job->small == 5);
  if (USE == 1 && (kept.flags & 4)) table[0] = 1;
  if (USE == 2) *kept.result = 1;
  if (USE == 3) printf("%ld\n", kept.spare);
  if (USE == 4) table[kept.other & 1] = 1;
  if (USE == 5) return job->other;
  if (USE == 6) __atomic_store_n(&table[0], kept.spare, __ATOMIC_RELAXED);
}
