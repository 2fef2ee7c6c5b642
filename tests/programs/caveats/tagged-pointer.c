// A tag in an alignment bit, and a comparison within one block, do not depend on where the block lies.
// @expect: no errors
#include <stdint.h>
#include <stdlib.h>

int main(void) {
  int* p = malloc(8);
  uintptr_t t = (uintptr_t)p | 1;
  if (t & 1) *(int*)(t & ~1ul) = p < p + 1;
}
