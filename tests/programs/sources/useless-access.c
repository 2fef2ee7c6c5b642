// An optimiser would drop or merge each of main's accesses to shared.b. Each races with the worker's write.
// @expect: data-race
#include <pthread.h>

struct pair {
  int a, b;
} shared;

void* worker(void* p) {
  shared.b = 0;
  return p;
}

int main(void) {
  pthread_t t;
  pthread_create(&t, NULL, worker, NULL);
#if defined(UNUSED_VALUE)
  (void)(shared.b + 1);
#elif defined(UNUSED_COPY)
  struct pair copy = shared;
#elif defined(CHOSEN_POINTER)
  int local = 0;
  int value = *(shared.a ? &local : &shared.b);
#elif defined(SELF_ASSIGNMENT)
  shared.b = shared.b;
#endif
  return 0;
}
