// Every thread is blocked until a timer's handler posts, which is no deadlock.
// @run --runs 6
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <unistd.h>

sem_t s;

void post(int n) { sem_post(&s); }

void* worker(void* p) {
  while (sem_wait(&s)) {
  }
  return p;
}

int main(void) {
  sem_init(&s, 0, 0);
  signal(SIGALRM, post);
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  ualarm(20000, 0);
  pthread_join(a, NULL);
}
