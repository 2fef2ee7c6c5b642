// A thread in sigwait lets the sender run, and the signal orders the write before the read.
// @run --runs 6
#include <pthread.h>
#include <signal.h>

volatile int data;
sigset_t all;
pthread_t first;
int got;

void* worker(void* p) {
  data = 1;
  pthread_kill(first, SIGUSR1);
  return p;
}

int main(void) {
  first = pthread_self();
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, 0);
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  sigwait(&all, &got);
  int seen = data;
  pthread_join(a, NULL);
  return seen != 1;
}
