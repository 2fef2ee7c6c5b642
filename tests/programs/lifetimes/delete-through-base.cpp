// It is undefined to delete through a base class that has no virtual destructor.
// @expect: memory
// @check => does not match
struct A {
  int a;
};

struct B : A {
  int b;
};

int main() {
  A* p = new B;
  delete p;
}
