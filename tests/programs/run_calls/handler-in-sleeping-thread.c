// A handler runs in a sleeping thread, and its atomic store publishes its write.
// @run --runs 6
#include <assert.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

int data;
atomic_int x;

void post(int n) {
  data = 1;
  x = 1;
}

void* worker(void* p) {
  while (!x) usleep(100000);
  return p;
}

int main(void) {
  signal(SIGUSR1, post);
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  usleep(500);
  pthread_kill(a, SIGUSR1);
  while (!x) {
  }
  assert(data);
  pthread_join(a, NULL);
}
