// A reader that protects its node is safe from a thread that retires it. One that does not is not.
// @expect: no errors
// @check
// @check --no-expect -- -DUNPROTECTED => data race
#include <assert.h>
#include <genmc.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

static int* _Atomic slot;

static void* take(void* unused) {
  __VERIFIER_hp_retire(atomic_exchange_explicit(&slot, 0, memory_order_acq_rel));
  return unused;
}

int main(void) {
  slot = calloc(1, sizeof(int));
  pthread_t thread;
  pthread_create(&thread, 0, take, 0);
  __VERIFIER_hp_t* hazard = __VERIFIER_hp_alloc();
#ifdef UNPROTECTED
  int* node = slot;
#else
  int* node = __VERIFIER_hp_protect(hazard, &slot);
#endif
  if (node) assert(*node == 0);
  __VERIFIER_hp_free(hazard);
  pthread_join(thread, 0);
}
