// Deferred cancellation ends a thread at each kind of cancellation point, and runs its handlers
// (POSIX 2.9.5). A loop with no such point is never ended.
// @expect: no errors
// @check -- -DWANTED=0
// @check -- -DWANTED=1
// @check -- -DWANTED=2
// @check -- -DWANTED=3
// @check -- -DWANTED=4
// @check -- -DWANTED=5
// @check --engine dpor -- -DWANTED=0
// @check --no-expect -- -DWANTED=6 => hang
// @check --no-expect -- -DWANTED=7 => deadlock
#include <assert.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <unistd.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t never = PTHREAD_COND_INITIALIZER;
static sem_t empty;
static pthread_t sleeper;

static void unlock(void* held) { pthread_mutex_unlock(held); }
static void* sleepOn(void* unused) { return sem_wait(&empty), unused; }

static void* work(void* unused) {
  if (WANTED == 7) pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, 0);
  pthread_mutex_lock(&mutex);
  pthread_cleanup_push(unlock, &mutex);
  for (;;) {
    if (WANTED == 0) pthread_cond_wait(&never, &mutex);
    if (WANTED == 1 || WANTED == 7) sem_wait(&empty);
    if (WANTED == 2) sleep(1);
    if (WANTED == 3) pthread_testcancel();
    if (WANTED == 4) pthread_join(sleeper, 0);
    if (WANTED == 5) puts("working");
  }
  pthread_cleanup_pop(1);
  return unused;
}

int main(void) {
  sem_init(&empty, 0, 0);
  if (WANTED == 4) pthread_create(&sleeper, 0, sleepOn, 0);
  pthread_t thread;
  pthread_create(&thread, 0, work, 0);
  pthread_cancel(thread);
  void* result;
  pthread_join(thread, &result);
  assert(result == PTHREAD_CANCELED && pthread_mutex_trylock(&mutex) == 0);
  if (WANTED == 4) sem_post(&empty), pthread_join(sleeper, 0);
}
