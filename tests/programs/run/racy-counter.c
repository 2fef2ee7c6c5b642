// Two threads increment a counter without a lock, one call below their start routine. Every run has the race.
// With -DSUPPRESSED the program itself suppresses it.
#include <pthread.h>

int n;

void bump(void) {
  n++;  // The race.
}

void* worker(void* p) {
  bump();
  return p;
}

#ifdef SUPPRESSED
const char* __tsan_default_suppressions(void) { return "race:bump\n"; }
#endif

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_t b;
  pthread_create(&b, NULL, worker, NULL);
  pthread_join(a, NULL);
  pthread_join(b, NULL);
  return 0;
}
