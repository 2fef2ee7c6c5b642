// Both branches write `first` and `second`, with the release fence between them. In one, `first` comes after
// the fence, so the reader races with it. The branches end in one local state, with the same accesses.
// @expect: data-race
// @check --engine states
// @check --engine states -- -DSWAP
// @check --engine dpor
#include <pthread.h>
#include <stdatomic.h>

int first, second;
atomic_int choice, flag;

void* writer(void* unused) {
#ifdef SWAP
  if (atomic_load_explicit(&choice, memory_order_relaxed)) {
#else
  if (!atomic_load_explicit(&choice, memory_order_relaxed)) {
#endif
    first = 1;
    atomic_thread_fence(memory_order_release);
    second = 1;
  } else {
    second = 1;
    atomic_thread_fence(memory_order_release);
    first = 1;
  }
  atomic_store_explicit(&flag, 1, memory_order_relaxed);
  return unused;
}

void* reader(void* unused) {
  return atomic_load_explicit(&flag, memory_order_acquire) && first ? &first : unused;
}

int main(void) {
  pthread_t threads[2];
  pthread_create(&threads[0], NULL, writer, NULL);
  pthread_create(&threads[1], NULL, reader, NULL);
  atomic_store_explicit(&choice, 1, memory_order_relaxed);
  for (int i = 0; i < 2; ++i) pthread_join(threads[i], NULL);
}
