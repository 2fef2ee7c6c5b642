// A thread forks, and the child starts a thread of its own. The parent's wait for it stalls nobody.
// @run --runs 6
#include <assert.h>
#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>

void* idle(void* p) { return p; }

void* worker(void* p) {
  int status;
  if (!fork()) {
    pthread_t c;
    pthread_create(&c, NULL, idle, NULL);
    pthread_join(c, NULL);
    _exit(0);
  }
  wait(&status);
  assert(!status);
  return p;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_join(a, NULL);
}
