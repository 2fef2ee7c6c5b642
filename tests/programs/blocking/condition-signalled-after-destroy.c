// It is undefined to signal a condition variable that has been destroyed.
// @expect: undefined
// @check => destroyed
#include <pthread.h>
#include <stdlib.h>

pthread_cond_t* c;

void make(void) { pthread_cond_init(c = malloc(sizeof *c), NULL); }

int main(void) {
  make();
  pthread_cond_destroy(c);
  pthread_cond_signal(c);
}
