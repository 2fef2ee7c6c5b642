// A block at a reused address does not inherit the old block's contents.
// @expect: memory
// @check --engine dpor => uninitialised read
// @check --engine enumerate => uninitialised read
// @check --engine operational => uninitialised read
#include <stdlib.h>

int main(void) {
  int* a = calloc(1, 4);
  free(a);
  int* b = malloc(4);
  if (a == b) return *b;
}
