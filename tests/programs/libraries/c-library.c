// Sorting, searching, parsing, string and maths functions give the results that C specifies.
// @expect: no errors
#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

int order(const void* a, const void* b) { return *(int*)a - *(int*)b; }

double two = 2;

int main(void) {
  int v[] = {3, 1, 2}, key = 3;
  qsort(v, 3, 4, order);
  assert(v[0] == 1 && bsearch(&key, v, 3, 4, order) == v + 2 && strtol(" -0x1f", 0, 0) == -31 &&
         strtod("2.5e1", 0) == 25);
  char s[12] = "a,bc";
  strcat(s, ",d");
  assert(strchr(s, 'b') == strstr(s, "bc") && !strcmp(strtok(s, ","), "a") && strlen(strtok(0, ",")) == 2);
  assert(pow(two, 10) == 1024 && floor(sqrt(two) * 100) == 141 && fmod(7, two) == 1 && isnan(sqrt(-two)) &&
         !isinf(two));
}
