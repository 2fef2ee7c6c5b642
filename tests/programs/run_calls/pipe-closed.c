// Closing a pipe synchronises with the poll that sees it closed.
// @run --runs 30
#include <poll.h>
#include <pthread.h>
#include <unistd.h>

volatile int data;
int ends[2];

void* worker(void* p) {
  data = 1;
  close(ends[1]);
  return p;
}

int main(void) {
  pipe(ends);
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  poll(&(struct pollfd){ends[0], POLLIN}, 1, -1);
  int seen = data;
  pthread_join(a, NULL);
  return seen != 1;
}
