// A pipe orders the write before the read also when it is read through fread.
// @run --runs 5
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

volatile int data;
int ends[2];
char c, d;

void* worker(void* p) {
  data = 1;
  usleep(500);
  write(ends[1], &c, 1);
  return p;
}

int main(void) {
  pipe(ends);
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  read(ends[0], &d, 0);
  fread(&d, 1, 1, fdopen(ends[0], "r"));
  int seen = data;
  pthread_join(a, NULL);
  return seen != 1;
}
