// Valid sleeps move the clock by their sum. An invalid one, or an unknown clock, gives EINVAL.
// @expect: no errors
#include <assert.h>
#include <errno.h>
#include <time.h>
#include <unistd.h>

int main(void) {
  const time_t start = time(0);
  for (int i = 0; i < 3; ++i) nanosleep(&(struct timespec){2, 0}, 0);
  assert(time(0) - start >= 6);
  assert(nanosleep(&(struct timespec){0, 1000000000}, 0) == -1 && errno == EINVAL);
  assert(clock_nanosleep(CLOCK_MONOTONIC, 0, &(struct timespec){-1, 0}, 0) == EINVAL);
  assert(clock_gettime(77, &(struct timespec){0, 0}) == -1);
}
