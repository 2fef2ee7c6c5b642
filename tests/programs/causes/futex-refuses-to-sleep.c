// The futex call reads the release store, and acquires nothing.
#include <errno.h>
#include <linux/futex.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

static atomic_int gate;
static int parcel;

static void* deliver(void* unused) {
  parcel = 1;
  atomic_store_explicit(&gate, 1, memory_order_release);
  return unused;
}

int main(void) {
  pthread_t other;
  pthread_create(&other, 0, deliver, 0);
  struct timespec none = {0, 0};
  if (syscall(SYS_futex, &gate, FUTEX_WAIT, 0, &none, 0, 0) != 0 && errno == EAGAIN) parcel = 2;
  pthread_join(other, 0);
}
