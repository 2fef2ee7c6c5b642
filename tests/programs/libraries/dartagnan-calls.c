// Dartagnan's nondeterministic bool takes both values, so the assertion can fail.
// @expect: assertion
// @check => assertion
#include <dat3m.h>

int main(void) { __VERIFIER_assert(__VERIFIER_nondet_bool()); }
