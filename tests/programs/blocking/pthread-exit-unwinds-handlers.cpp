// In C++ cleanup handlers are destructors. pthread_exit still runs them, the innermost first.
// @expect: no errors
#include <assert.h>
#include <pthread.h>

int order;

void note(void* p) { order = 10 * order + (int)(long)p; }

void leave(void) {
  pthread_cleanup_push(note, (void*)1);
  pthread_exit(&order);
  pthread_cleanup_pop(0);
}

void* worker(void* p) {
  pthread_cleanup_push(note, (void*)2);
  leave();
  pthread_cleanup_pop(0);
  return p;
}

int main() {
  pthread_t t;
  pthread_create(&t, nullptr, worker, nullptr);
  void* p;
  pthread_join(t, &p);
  assert(p == &order && order == 12);
}
