// realloc ends the life of the old block.
// @expect: memory
// @check => use after free
#include <stdlib.h>

int main(void) {
  int* p = calloc(1, 4);
  int* q = realloc(p, 8);
  return *p;
}
