// Both threads race on n at the bottom of a recursion that they enter through a pointer.
// @expect: data-race
#include <pthread.h>

int n;

void down(int depth) {
  if (depth)
    down(depth - 1);
  else
    n++;
}

void (*go)(int) = down;

void* worker(void* p) {
  go(2);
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
