// A handler installed by signal() restarts the read, whatever flags another signal's handler has.
// @run --runs 5
#include <assert.h>
#include <pthread.h>
#include <signal.h>
#include <unistd.h>

int ends[2];

void h(int n) {}

void* worker(void* p) {
  char c;
  assert(read(ends[0], &c, 1) == 1);
  return p;
}

int main(void) {
  pipe(ends);
  sigaction(SIGTERM, &(struct sigaction){.sa_handler = h}, 0);
  signal(SIGUSR1, h);
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  usleep(500);
  pthread_kill(a, SIGUSR1);
  usleep(500);
  write(ends[1], "x", 1);
  pthread_join(a, NULL);
}
