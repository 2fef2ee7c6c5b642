// An optimiser may load both candidates and then choose. The program never reads `shared`, so it has no race.
// @expect: no errors
#include <pthread.h>

int shared, never;

void* worker(void* p) {
  shared = 1;
  return p;
}

int main(void) {
  pthread_t t;
  pthread_create(&t, NULL, worker, NULL);
  int local = 0;
  local = *(never ? &shared : &local);
  return 0;
}
