// A partly set struct may be passed by value if only its set member is read. -DREAD_UNSET reads the other.
// @expect: no errors
// @check
// @check --no-expect -- -DREAD_UNSET => uninitialised read
struct pair {
  long a;
  int b;
};

long first(struct pair p) { return p.a; }

int second(struct pair p) { return p.b; }

int main(void) {
  struct pair p;
  p.b = 0;
#ifdef READ_UNSET
  return first(p) != 0;
#else
  return second(p);
#endif
}
