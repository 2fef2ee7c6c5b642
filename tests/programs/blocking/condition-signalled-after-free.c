// A signal accesses the condition variable, whose memory has been freed.
// @expect: memory
// @check => use after free
#include <pthread.h>
#include <stdlib.h>

pthread_cond_t* c;

void make(void) { pthread_cond_init(c = malloc(sizeof *c), NULL); }

int main(void) {
  make();
  free(c);
  pthread_cond_signal(c);
}
