// POSIX has no static initialiser for a spin lock.
// @expect: undefined
#include <pthread.h>

pthread_spinlock_t lock;

int main(void) { return pthread_spin_trylock(&lock); }
