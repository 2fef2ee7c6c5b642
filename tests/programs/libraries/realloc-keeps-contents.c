// realloc copies the old contents to the larger block.
// @expect: no errors
#include <assert.h>
#include <stdlib.h>

int main(void) {
  int* p = malloc(4);
  *p = 7;
  p = realloc(p, 8);
  assert(*p == 7);
  free(p);
}
