// fwrite reads its buffer, which has been freed.
// @expect: memory
// @check => use after free
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void) {
  char* p = malloc(4);
  strcpy(p, "abc");
  free(p);
  fwrite(p, 1, 2, stdout);
}
