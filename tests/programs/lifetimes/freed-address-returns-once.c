// A freed address cannot go to two live blocks.
// @expect: no errors
// @check --engine dpor
// @check --engine enumerate
// @check --engine operational
#include <assert.h>
#include <stdlib.h>

int main(void) {
  int* a = malloc(4);
  free(a);
  int *b = malloc(4), *c = malloc(4);
  assert(a != b || a != c);
}
