// strlen of an empty string reads one byte, so a write to the second is no race.
// @run --runs 5
#include <pthread.h>
#include <string.h>

char s[16];

void* worker(void* p) {
  p ? strlen(s) : (s[1] = 1);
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
