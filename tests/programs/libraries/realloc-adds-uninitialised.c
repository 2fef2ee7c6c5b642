// The bytes that realloc adds are uninitialised, even after calloc.
// @expect: memory
// @check => uninitialised
#include <stdlib.h>

int main(void) {
  int* p = realloc(calloc(1, 4), 8);
  return p[1];
}
