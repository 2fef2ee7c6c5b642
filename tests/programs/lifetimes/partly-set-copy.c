// A copy of a partly set struct has the same member unset.
// @expect: memory
// @check => uninitialised read
struct pair {
  long a;
  int b;
};

int main(void) {
  struct pair p, q;
  p.b = 0;
  q = p;
  return q.a != 0;
}
