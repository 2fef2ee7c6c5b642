// Both threads see the whole balance, so one withdrawal is lost.
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

static atomic_int balance = 100;

static void* withdraw(void* unused) {
  int seen = atomic_load(&balance);
  atomic_store(&balance, seen - 10);
  return unused;
}

int main(void) {
  pthread_t other;
  pthread_create(&other, 0, withdraw, 0);
  withdraw(0);
  pthread_join(other, 0);
  assert(balance == 80);
}
