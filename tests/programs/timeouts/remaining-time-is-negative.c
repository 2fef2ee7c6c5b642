// The sleep is invalid if the end has already passed.
// @expect: assertion
#include <assert.h>
#include <time.h>
#include <unistd.h>

long now(void) {
  struct timespec reading;
  clock_gettime(CLOCK_MONOTONIC, &reading);
  return reading.tv_sec * 1000000000 + reading.tv_nsec;
}

int main(void) {
  const long end = now() + 1000;
  assert(nanosleep(&(struct timespec){0, end - now()}, 0) == 0);
}
