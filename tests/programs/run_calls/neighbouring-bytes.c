// Writes to different bytes of one word do not race.
// @run --runs 5
#include <pthread.h>

char s[16];

void* worker(void* p) {
  s[p ? 3 : 4] = 1;
  return NULL;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_t b;
  pthread_create(&b, NULL, worker, &a);
  pthread_join(a, NULL);
  pthread_join(b, NULL);
}
