// A deadline with a whole second of nanoseconds is refused with EINVAL.
// @expect: no errors
#include <assert.h>
#include <errno.h>
#include <semaphore.h>
#include <time.h>

sem_t s;
struct timespec soon;

int main(void) {
  sem_init(&s, 0, 0);
  soon.tv_nsec = 1000000000;
  assert(sem_timedwait(&s, &soon) && errno == EINVAL);
}
