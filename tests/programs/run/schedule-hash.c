// Prints a hash of the order of the threads and of what they read, between sleeps and system calls.
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

int ends[2];
pthread_mutex_t m;
unsigned long sum;
atomic_uint x;

void* worker(void* p) {
  for (int i = 0; i < 3000; i++) {
    unsigned seen = atomic_load_explicit(&x, memory_order_relaxed);
    atomic_store_explicit(&x, seen + 1, memory_order_relaxed);
    if (i % 500 == 0) {
      char c = 0;
      usleep(100);
      write(ends[1], &c, 1);
      read(ends[0], &c, 1);
    }
    pthread_mutex_lock(&m);
    sum = sum * 31 + (long)p + seen;
    pthread_mutex_unlock(&m);
  }
  return p;
}

int main(void) {
  pipe(ends);
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_t b;
  pthread_create(&b, NULL, worker, (void*)1);
  worker((void*)2);
  pthread_join(a, NULL);
  pthread_join(b, NULL);
  printf("%lu\n", sum);
}
