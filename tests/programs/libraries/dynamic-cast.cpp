// Casts down and across a diamond, typeid, and a pointer that is caught as one to its base.
// @expect: no errors
#include <assert.h>
#include <typeinfo>

struct A {
  virtual ~A() {}

  int a = 1;
};

struct B : virtual A {};

struct C : virtual A {
  int c = 3;
};

struct D : B, C {};

int main() {
  D d;
  A* a = &d;
  B b;
  assert(dynamic_cast<C*>(a) == &d && dynamic_cast<C*>((B*)&d) == &d && !dynamic_cast<D*>((A*)&b) &&
         typeid(*a) == typeid(D));
  try {
    (void)dynamic_cast<C&>((A&)b);
    assert(0);
  } catch (std::bad_cast&) {
  }
  try {
    throw &d;
  } catch (const C* c) {
    assert(c == &d);
  }
}
