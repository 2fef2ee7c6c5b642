// A long memcpy stops just short of the byte that the other thread writes. With -DLAST_BYTE it reads that
// too.
// @run --runs 5
// @run --runs 5 -- -DLAST_BYTE => data race
#include <pthread.h>
#include <string.h>

char s[9000], t[9000];
#ifdef LAST_BYTE
volatile int n = 9000;
#else
volatile int n = 8999;
#endif

void* worker(void* p) {
  p ? (void)memcpy(t, s, n) : (void)(s[8999] = 1);
  return NULL;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, worker, NULL);
  pthread_t b;
  pthread_create(&b, NULL, worker, &a);
  pthread_join(a, NULL);
  pthread_join(b, NULL);
}
