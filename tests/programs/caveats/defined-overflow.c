// Unsigned and atomic arithmetic wrap by definition, and the signed increment does not overflow.
// @expect: no errors
#include <limits.h>
#include <stdatomic.h>

unsigned big = -1;
atomic_int a = INT_MAX;
int n = 1;

int main(void) {
  big++;
  a++;
  n++;
}
