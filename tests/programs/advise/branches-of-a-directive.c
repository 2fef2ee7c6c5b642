// The load is the body of an `if` in each branch of the directive, so no fence may be written before it.
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

static atomic_int left, right;
static int sawLeft, sawRight;

static void* other(void* unused) {
  if (atomic_store_explicit(&left, 1, memory_order_relaxed), unused == 0)
#ifdef OLD
    sawRight = 1;
#else
    sawRight = atomic_load_explicit(&right, memory_order_relaxed);
#endif
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, other, 0);
  right = 1;
  sawLeft = left;
  pthread_join(thread, 0);
  assert(sawLeft || sawRight);
}
