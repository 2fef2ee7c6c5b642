// Each thread changes its own part of a word, while main adds to all of it. No update is lost, and a release
// of one part is acquired through the whole.
// @expect: no errors
// @check
// @check --engine enumerate
// @check --engine operational --model restricted
// @check --no-expect -- -DORDER=__ATOMIC_RELAXED => data race
#include <assert.h>
#include <pthread.h>

#ifndef ORDER
#define ORDER __ATOMIC_RELEASE
#endif

static union {
  unsigned long whole;
  unsigned short part[4];
} word;
static int cargo;

static void* change(void* unused) {
  unsigned short expected = 0;
  assert(
      __atomic_compare_exchange_n(&word.part[1], &expected, 0xFFFF, 0, __ATOMIC_RELAXED, __ATOMIC_RELAXED));
  assert(__atomic_fetch_add(&word.part[1], 3, __ATOMIC_RELAXED) == 0xFFFF);
  cargo = 1;
  __atomic_store_n(&word.part[3], 7, ORDER);
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, change, 0);
  if (__atomic_fetch_add(&word.whole, 1, __ATOMIC_ACQUIRE) >> 48 != 0) assert(cargo == 1);
  pthread_join(thread, 0);
  assert(word.whole == 0x0007000000020001);
}
