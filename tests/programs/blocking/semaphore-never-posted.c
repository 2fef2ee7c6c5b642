// At 0, sem_trywait fails with EAGAIN and sem_wait blocks. Nobody posts.
// @expect: deadlock
// @check => deadlock
#include <assert.h>
#include <errno.h>
#include <semaphore.h>
#include <stddef.h>

sem_t s;
int data;

void* take(void* p) {
  sem_wait(&s);
  data++;
  sem_post(&s);
  return p;
}

int main(void) {
  sem_init(&s, 0, 0);
  assert(sem_trywait(&s) == -1 && errno == EAGAIN);
  take(NULL);
}
