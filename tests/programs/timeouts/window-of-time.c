// The error needs a delay of some milliseconds: neither none nor days. The clock is called through a pointer.
// @expect: assertion
#include <assert.h>
#include <time.h>

int (*volatile now)(clockid_t, struct timespec*) = clock_gettime;

long microseconds(void) {
  struct timespec reading;
  now(CLOCK_MONOTONIC, &reading);
  return reading.tv_sec * 1000000 + reading.tv_nsec / 1000;
}

int main(void) {
  const long start = microseconds();
  const long spent = microseconds() - start;
  assert(spent < 2000 || spent > 9000);
}
