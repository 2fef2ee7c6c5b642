// With the race on the payload accepted, a reader that checks the version again sees no torn pair. With
// -DNO_RECHECK it can.
// @expect: no errors
// @check --engine states --ignore-race payload --model sc
// @check --no-expect --engine states --ignore-race payload --model sc -- -DNO_RECHECK => assertion
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

atomic_int version;
int payload[2];

void* worker(void* p) {
  if (p) {
    for (int i = 1; i < 4; i++) {
      version++;
      payload[0] = i;
      payload[1] = i;
      version++;
    }
    return NULL;
  }
  int before = version, first = payload[0], second = payload[1];
#ifdef NO_RECHECK
  if (before % 2 == 0) assert(first == second);
#else
  if ((atomic_thread_fence(memory_order_acquire), before % 2 == 0 && before == version))
    assert(first == second);
#endif
  return NULL;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_t b;
  pthread_create(&b, NULL, worker, (void*)1);
  pthread_join(a, NULL);
  pthread_join(b, NULL);
}
