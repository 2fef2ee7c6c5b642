// A wait whose stores to a local array cancel each other.
// With -DBUG the flag is relaxed, so the data races.
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

atomic_int flag;
int data;

void* publish(void* unused) {
  data = 1;
#ifdef BUG
  atomic_store_explicit(&flag, 1, memory_order_relaxed);
#else
  atomic_store(&flag, 1);
#endif
  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, publish, 0);
  int marks[2] = {0, 0};
  for (int seen = 0; !seen;) {
    seen = flag;
    marks[seen] += 1;
    marks[seen] -= 1;
  }
  assert(marks[0] == 0);
  assert(data == 1);
  pthread_join(thread, 0);
}
