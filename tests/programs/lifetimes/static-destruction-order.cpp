// Statics are destroyed in reverse order, so the destructor of `a` writes to an `s` that is gone.
// @expect: memory
// @check => use after the destructor
struct A {
  ~A();
} a;

struct S {
  int v = 1;

  ~S() {}
} s;

A::~A() { s.v = 2; }

int main() {}
