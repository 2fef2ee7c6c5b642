// A struct returned by value keeps its unset member unset.
// @expect: memory
// @check => uninitialised read
struct pair {
  long a;
  int b;
};

struct pair make(void) {
  struct pair p;
  p.b = 0;
  return p;
}

int main(void) { return make().a != 0; }
