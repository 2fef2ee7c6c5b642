// The second try follows a seq_cst fence, so the threads cannot both miss each other (store buffering).
// @expect: no errors
// @check --engine dpor
#include <pthread.h>
#include <stdatomic.h>

atomic_int first, second;
int data;

void* other(void* unused) {
  atomic_store_explicit(&second, 1, memory_order_relaxed);
  atomic_thread_fence(memory_order_seq_cst);
  if (!atomic_load_explicit(&first, memory_order_relaxed)) data = 1;
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, other, 0);
  atomic_store_explicit(&first, 1, memory_order_relaxed);
  for (int tries = 0; !atomic_load_explicit(&second, memory_order_relaxed);) {
    atomic_thread_fence(memory_order_seq_cst);
    if (++tries < 1000) continue;
    data = 2;
    break;
  }
  pthread_join(thread, 0);
}
