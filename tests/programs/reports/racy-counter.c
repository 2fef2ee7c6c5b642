// The first execution has a race, and the executions are too many to finish.
#include <pthread.h>

int n;

void* worker(void* p) {
  for (int i = 0; i < 100; i++) n++;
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
