// Each round ends the scope of a local. The loop still has a fixed bound, so it is not cut.
// @expect: no errors
#include <stdatomic.h>

atomic_int x;

int main(void) {
  for (int i = 0;; i++) {
    int v = x;
    if (i == 20) break;
    if (v) continue;
    x = 0;
  }
}
