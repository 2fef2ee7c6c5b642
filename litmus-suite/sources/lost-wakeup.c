// One signal for two waiters: the other waits for ever.
// @expect: deadlock
#include <threads.h>

static mtx_t mutex;
static cnd_t changed;
static int ready;

static int await(void* unused) {
  mtx_lock(&mutex);
  while (!ready) cnd_wait(&changed, &mutex);
  mtx_unlock(&mutex);
  return unused != NULL;
}

int main(void) {
  thrd_t threads[2];
  mtx_init(&mutex, mtx_plain);
  cnd_init(&changed);
  for (int i = 0; i < 2; i++) thrd_create(&threads[i], await, NULL);
  mtx_lock(&mutex);
  ready = 1;
  cnd_signal(&changed);
  mtx_unlock(&mutex);
  for (int i = 0; i < 2; i++) thrd_join(threads[i], NULL);
  return 0;
}
