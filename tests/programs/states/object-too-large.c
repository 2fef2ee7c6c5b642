// An object of several megabytes is beyond the limit.
// @expect: incomplete
// @check --engine dpor
#include <stdlib.h>

_Bool __VERIFIER_nondet_bool(void);

int main(void) { free(malloc(__VERIFIER_nondet_bool() ? 4 << 20 : 4)); }
