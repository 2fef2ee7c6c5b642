// A local of a loop's body dies with each round, so a pointer from the round before dangles.
// @expect: memory
// @check => use after the end of scope
#include <assert.h>

int main(void) {
  int* last;
  for (int i = 0; i < 2; i++) {
    int v = i;
    if (i) assert(*last >= 0);
    last = &v;
  }
}
