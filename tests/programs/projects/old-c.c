// Implicit ints, implicit declarations and mismatched pointers, which older compilers accept with a warning.
// @expect: no errors
int* p;

void g(int* q) {}

void (*h)(long*) = g;

f(x) { return; }

main() {
  long n = p;
  p = n;
  later();
}

later() { return 0; }
