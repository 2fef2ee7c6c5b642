// The block is read after it is freed.
// @run --runs 30 => use of freed memory
#include <stdlib.h>

int main(void) {
  int* volatile p = malloc(4);
  *p = 0;
  free(p);
  return *p == 77;
}
