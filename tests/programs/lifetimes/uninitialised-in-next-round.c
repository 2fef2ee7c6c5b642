// A local of a loop's body does not keep its value from the round before.
// @expect: memory
// @check => uninitialised read
#include <assert.h>

int main(void) {
  for (int i = 0; i < 2; i++) {
    int v;
    if (!i) v = 0;
    assert(!v);
  }
}
