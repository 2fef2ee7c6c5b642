// strlen reads the terminator, which the other thread writes.
// @run --runs 5 => data race
#include <pthread.h>
#include <string.h>

volatile int data;
char s[16];

void* worker(void* p) {
  p ? data += strlen(s) : (s[0] = 1);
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
