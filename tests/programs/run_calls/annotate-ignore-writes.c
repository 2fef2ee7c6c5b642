// Accesses between the two annotations are not checked for races.
// @run --runs 10
#include <pthread.h>

volatile int data;

void AnnotateIgnoreWritesBegin();
void AnnotateIgnoreWritesEnd();

void* worker(void* p) {
  AnnotateIgnoreWritesBegin("", 0);
  data++;
  AnnotateIgnoreWritesEnd("", 0);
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
