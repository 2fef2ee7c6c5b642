// Each round has a new array of its own length, also after a continue. The even numbers below 30 sum to 210.
// @expect: no errors
#include <assert.h>

int main(void) {
  int s = 0;
  for (int i = 0; i < 30; i++) {
    int a[i + 1];
    a[i] = i;
    if (i % 2) continue;
    s += a[i];
  }
  assert(s == 210);
}
