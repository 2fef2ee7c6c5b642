// Two blocks that were alive at once have different addresses, even after one is freed.
// @expect: no errors
// @check --engine dpor
// @check --engine enumerate
// @check --engine operational
#include <assert.h>
#include <stdlib.h>

int main(void) {
  int *a = malloc(4), *b = malloc(4);
  free(a);
  assert(a != b);
}
