// A bounded spin of 10,000 rounds is followed by a real wait, so the data is ready.
// @expect: no errors
// @check --engine dpor
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

atomic_int flag;
int data;

void* worker(void* p) {
  data = 1;
  flag = 1;
  return p;
}

int main(void) {
  pthread_t t;
  pthread_create(&t, NULL, worker, NULL);
  for (int left = 10000; left-- && !flag;) {
  }
  while (!flag) {
  }
  assert(data);
}
