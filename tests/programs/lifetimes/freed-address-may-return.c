// malloc may return the address of a freed block, so the assertion can fail.
// @expect: assertion
// @check --engine dpor => assertion
// @check --engine enumerate => assertion
// @check --engine operational => assertion
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>

int main(void) {
  int* a = malloc(4);
  uintptr_t was = (uintptr_t)a;
  free(a);
  assert((uintptr_t)malloc(4) != was);
}
