// Unwinding runs the destructors from the innermost out, with one exception in flight: 4, 3, 2. The handlers
// match by base class, and the last adds 1.
// @expect: no errors
#include <assert.h>
#include <exception>

struct A {
  virtual ~A() {}

  int a = 1;
};

struct B : virtual A {};

struct C : virtual A {
  int c = 3;
};

struct D : B, C {};

int order;

struct Note {
  int n;

  ~Note() { order = 10 * order + n + std::uncaught_exceptions(); }
};

void deep(int n) {
  Note note{n};
  n == 3 ? throw D() : deep(n + 1);
}

int main() {
  try {
    try {
      deep(1);
    } catch (int) {
      assert(0);
    } catch (C& c) {
      assert(c.c == 3);
      throw;
    }
  } catch (const A& a) {
    order += a.a;
  }
  assert(order == 433);
}
