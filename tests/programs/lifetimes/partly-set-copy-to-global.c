// A partly set struct may be copied from the heap to a global if only its set member is read. -DREAD_UNSET
// reads the other.
// @expect: no errors
// @check
// @check --no-expect -- -DREAD_UNSET => uninitialised read
#include <stdlib.h>

struct pair {
  long a;
  int b;
};

struct pair g;

int main(void) {
  struct pair* p = malloc(sizeof *p);
  p->b = 0;
  g = *p;
#ifdef READ_UNSET
  return g.a != 0;
#else
  return g.b;
#endif
}
