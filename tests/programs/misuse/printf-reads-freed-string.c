// printf reads the string for a %s, here a freed one. It does so too if the format is not a literal.
// @expect: memory
// @check => use after free
// @check --no-expect -- -DVARIABLE_FORMAT => use after free
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char* format = "%s";

int main(void) {
  char* p = malloc(4);
  strcpy(p, "abc");
  free(p);
#ifdef VARIABLE_FORMAT
  printf(format, p);
#else
  printf("%d %5s", 1, p);
#endif
}
