// A push stores to its own node in each retry, and the search is still complete. With -DWEAK nothing releases
// the node to its reader.
// @expect: no errors
// @check --engine dpor
// @check --no-expect --engine dpor -- -DWEAK => data race
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

#ifdef WEAK
#define ORDER memory_order_relaxed
#else
#define ORDER memory_order_release
#endif

struct node {
  int item;
  struct node* below;
};

_Atomic(struct node*) top;

void* push(void* p) {
  struct node* n = malloc(sizeof *n);
  struct node* seen;
  n->item = 1;
  do {
    seen = atomic_load_explicit(&top, memory_order_relaxed);
    n->below = seen;
  } while (!atomic_compare_exchange_weak_explicit(&top, &seen, n, ORDER, memory_order_relaxed));
  return p;
}

int main(void) {
  pthread_t a;
  pthread_create(&a, NULL, push, NULL);
  pthread_t b;
  pthread_create(&b, NULL, push, NULL);
  struct node* n = top;
  assert(!n || n->item);
}
