// The races on m and on n are two bugs.
#include <pthread.h>

int m, n;

void* worker(void* p) {
  m++;
  n++;
  return p;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_t b;
  pthread_create(&b, NULL, worker, (void*)1);
  pthread_join(a, NULL);
  pthread_join(b, NULL);
}
