// Each thread steps back when it sees the other, so a fair schedule can keep both going. With -DRUDE one does
// not.
#include <pthread.h>
#include <stdatomic.h>

atomic_int wants[2];

void pass(int self) {
  for (wants[self] = 1; wants[1 - self]; wants[self] = 1) wants[self] = 0;
  wants[self] = 0;
}

void* other(void* unused) {
#ifndef RUDE
  pass(1);
#endif
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, other, 0);
  pass(0);
  pthread_join(thread, 0);
}
