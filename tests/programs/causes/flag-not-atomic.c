// One flag publishes two variables. -DKIND gives it a qualifier.
#include <assert.h>
#include <pthread.h>

#ifndef KIND
#define KIND
#endif

static int width, height;
static KIND int measured;

static void* measure(void* unused) {
  width = 3;
  height = 4;
  measured = 1;
  return unused;
}

int main(void) {
  pthread_t other;
  pthread_create(&other, 0, measure, 0);
  if (measured) assert(width * height == 12);
  pthread_join(other, 0);
}
