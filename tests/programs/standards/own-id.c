// POSIX does not say that a thread's id is stored before it runs. C11 does (C17 7.26.5.1).
// @expect: no errors
// @check
// @check --no-expect -- -DPOSIX => data race
#include <assert.h>
#include <pthread.h>
#include <threads.h>

static pthread_t id;

static int compare(void* unused) { return assert(pthread_equal(id, pthread_self())), unused != 0; }
static void* start(void* unused) { return compare(unused), unused; }

int main(void) {
#ifdef POSIX
  pthread_create(&id, 0, start, 0);
#else
  thrd_create(&id, compare, 0);
#endif
  pthread_join(id, 0);
}
