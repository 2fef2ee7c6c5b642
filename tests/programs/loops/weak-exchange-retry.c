// A weak compare-exchange can fail any number of times. Only a reduced search of this loop is complete.
#include <stdatomic.h>
#include <stdlib.h>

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
  } while (
      !atomic_compare_exchange_weak_explicit(&top, &seen, n, memory_order_release, memory_order_relaxed));
  return p;
}

int main(void) { push(NULL); }
