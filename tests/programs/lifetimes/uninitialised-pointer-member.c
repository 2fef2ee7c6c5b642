// A struct passed by value keeps its unset member unset, and the callee tests that one.
// @expect: memory
// @check => uninitialised read
struct two {
  double d;
  int* p;
};

int set(struct two t) { return t.p != 0; }

int main(void) {
  struct two t;
  t.d = 0;
  return set(t);
}
