// The lockset names a mutex in the accessed object by its offset. With -DBUG one access is outside it.
// @expect: no errors
// @check --engine states
// @check --no-expect --engine states -- -DBUG => data race
#include <pthread.h>
#include <stdlib.h>

struct account {
  pthread_mutex_t mutex;
  int balance;
} * account;

void deposit(void) {
  pthread_mutex_lock(&account->mutex);
  account->balance++;
  pthread_mutex_unlock(&account->mutex);
}

void* other(void* unused) {
  deposit();
  return unused;
}

int main(void) {
  pthread_t thread;
  account = malloc(sizeof *account);
  pthread_mutex_init(&account->mutex, 0);
  account->balance = 0;
  pthread_create(&thread, 0, other, 0);
  deposit();
#ifdef BUG
  account->balance++;
#endif
  pthread_join(thread, 0);
}
