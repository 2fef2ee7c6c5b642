// The payload races by design. Once that is accepted, other errors must still show: with -DTORN an assertion
// that a torn pair fails, and with -DOTHER_RACE a race outside the lock.
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

struct {
  atomic_int version;
  int payload[2];
} lock;

int other;

void* worker(void* p) {
  lock.version = 1;
  lock.payload[0] = 1;
  lock.payload[1] = 1;
  lock.version = 2;
  other = 0;
  return p;
}

int main(void) {
  pthread_t t;
  pthread_create(&t, NULL, worker, NULL);
  int before = lock.version, a = lock.payload[0], b = lock.payload[1];
#if defined(TORN)
  assert(a >= b);
#elif defined(OTHER_RACE)
  other = 1;
#else
  assert(before == 0 || a >= 0);
#endif
  pthread_join(t, NULL);
}
