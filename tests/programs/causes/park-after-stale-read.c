// Each thread reads the old value of the other's flag, so nobody posts.
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>

static atomic_int parked, closed;
static sem_t permit;

static void* park(void* unused) {
  atomic_store_explicit(&parked, 1, memory_order_release);
  if (!atomic_load_explicit(&closed, memory_order_acquire)) sem_wait(&permit);
  return unused;
}

static void* shut(void* unused) {
  atomic_store_explicit(&closed, 1, memory_order_release);
  if (atomic_load_explicit(&parked, memory_order_acquire)) sem_post(&permit);
  return unused;
}

int main(void) {
  sem_init(&permit, 0, 0);
  pthread_t threads[2];
  pthread_create(&threads[0], 0, park, 0);
  pthread_create(&threads[1], 0, shut, 0);
  for (int i = 0; i < 2; ++i) pthread_join(threads[i], 0);
}
