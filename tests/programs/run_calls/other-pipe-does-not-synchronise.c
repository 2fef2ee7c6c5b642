// A read from one pipe does not synchronise with a write to another.
// @run --runs 5 => data race
#include <pthread.h>
#include <unistd.h>

volatile int data;
int one[2], two[2];
char c, d;

void* worker(void* p) {
  data = 1;
  write(one[1], &c, 1);
  return p;
}

int main(void) {
  pipe(one);
  pipe(two);
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  usleep(500);
  write(two[1], &d, 1);
  read(two[0], &d, 1);
  int seen = data;
  pthread_join(a, NULL);
  return seen != 1;
}
