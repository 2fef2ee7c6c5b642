// An object of over 64 MiB is beyond the limit.
// @expect: incomplete
// @check --engine dpor
#include <stdlib.h>

_Bool __VERIFIER_nondet_bool(void);

int main(void) { free(malloc(__VERIFIER_nondet_bool() ? 65 << 20 : 4)); }
