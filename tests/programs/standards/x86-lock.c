// An exchange takes a lock, and a move gives it back. Without a clobber of memory, the compiler may move the
// increment out of it. Without `lock`, the decrement is a load and a store.
// @expect: no errors
// @check
// @check --no-expect -- -DCLOBBER= => data race
// @check --no-expect -- -DLOCK= => assertion
#include <assert.h>
#include <pthread.h>

#ifndef CLOBBER
#define CLOBBER "memory"
#endif
#ifndef LOCK
#define LOCK "lock "
#endif

static int word, total, left = 2;

static void* add(void* unused) {
  for (int taken = 1; taken;) __asm__ volatile("xchgl %0, %1; pause" : "+r"(taken), "+m"(word) : : "memory");
  total++;
  __asm__ volatile("movl $0, %0" : "=m"(word) : : CLOBBER);
  __asm__ volatile(LOCK "decl %0" : "+m"(left) : : "memory");
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, add, 0);
  add(0);
  pthread_join(thread, 0);
  assert(total == 2 && left == 0);
}
