// A semaphore needs sem_init, even if it is a zeroed global.
// @expect: undefined
// @check => uninitialised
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

int main(void) { take(NULL); }
