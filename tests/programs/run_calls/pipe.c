// A write to a pipe synchronises with the read that receives it.
// @run --runs 30
#include <pthread.h>
#include <unistd.h>

volatile int data;
int ends[2];
char c, d;

void* worker(void* p) {
  data = 1;
  write(ends[1], &c, 1);
  return p;
}

int main(void) {
  pipe(ends);
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  read(ends[0], &d, 1);
  int seen = data;
  pthread_join(a, NULL);
  return seen != 1;
}
