// Setting a bit-field loads the unset bits beside it, which is no use of them.
// @expect: no errors
#include <assert.h>

struct bits {
  int a : 3, b : 4;
};

int main(void) {
  struct bits s;
  s.b = 2;
  assert(s.b == 2);
}
