// bump and mystery are defined in other sources. Both threads call bump, so a race in it lies in that source.
#include <assert.h>
#include <pthread.h>

void bump(void);
int mystery(void);

void* worker(void* p) {
  bump();
  return p;
}

int main(void) {
  assert(mystery() == 7);
  pthread_t t;
  pthread_create(&t, NULL, worker, NULL);
  bump();
}
