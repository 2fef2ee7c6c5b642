// Empty assembly keeps its operand, and bsr finds the highest set bit of 40, which is bit 5.
// @expect: no errors
#include <assert.h>

int main(void) {
  long v = 40, r;
  asm("" : "+r"(v));
  asm("bsrq %1, %0" : "=r"(r) : "rm"(v));
  assert(r == 5);
}
