// Each iteration puts back what it took, but two that overlap can leave a value behind.
// @check --no-expect --engine dpor --unroll 1 => assertion
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

atomic_int stop, owner;

void borrow(int self) {
  while (!stop) owner = atomic_exchange(&owner, self);
}

void* third(void* unused) { return borrow(2), unused; }

void* other(void* unused) {
  borrow(1);
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, other, 0);
  pthread_t last;
  pthread_create(&last, 0, third, 0);
  stop = 1;
  pthread_join(last, 0);
  pthread_join(thread, 0);
  assert(owner == 0);
}
