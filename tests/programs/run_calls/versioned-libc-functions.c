// realpath and sched_getaffinity have two versions in glibc, and these calls need the newer. The atexit
// handler turns the status into 0.
// @run --runs 2
#define _GNU_SOURCE
#include <assert.h>
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

void quit(void) { _exit(0); }

int main(void) {
  cpu_set_t cores;
  assert(realpath(".", 0) && !sched_getaffinity(0, sizeof cores, &cores));
  atexit(quit);
  return 1;
}
