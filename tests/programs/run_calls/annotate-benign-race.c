// A race on memory that is annotated as benign is not reported.
// @run --runs 10
#include <pthread.h>

volatile int data;

void AnnotateBenignRaceSized();

void* worker(void* p) {
  data++;
  return NULL;
}

int main(void) {
  AnnotateBenignRaceSized("", 0, &data, 4L, "");
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_t b;
  pthread_create(&b, NULL, worker, &a);
  pthread_join(a, NULL);
  pthread_join(b, NULL);
}
