// snprintf writes the buffer that printf reads for its %*s.
// @run --runs 5 => data race
#include <pthread.h>
#include <stdio.h>

volatile int data;
char s[9];

void* worker(void* p) {
  p ? snprintf(s, 9, "%d", data) : printf("%g %*s", 1.0, 2, s);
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
