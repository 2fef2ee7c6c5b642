// Threads may share a file. `flockfile` is a recursive lock, which each call on the stream takes too.
// @expect: no errors
// @check
// @check --no-expect -- -DEARLY=1 => data race
// @check --no-expect -- -DHOLDS=1 => deadlock
#include <pthread.h>
#include <stdio.h>

#ifndef EARLY
#define EARLY 0
#endif
#ifndef HOLDS
#define HOLDS 0
#endif

static FILE* file;
static int lines;

static void* note(void* unused) {
  fprintf(file, "start\n");
  flockfile(file);
  fprintf(file, "line %d\n", ++lines);
  funlockfile(file);
  return unused;
}

int main(void) {
  file = fopen("/dev/null", "w");
  pthread_t thread;
  pthread_create(&thread, 0, note, 0);
  note(0);
  if (HOLDS) flockfile(file);
  if (EARLY) fclose(file);
  pthread_join(thread, 0);
  if (!EARLY) fclose(file);
}
