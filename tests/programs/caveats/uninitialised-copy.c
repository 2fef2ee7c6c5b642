// A partly set struct is passed through a function pointer, where its unset member is not followed.
// @expect: no errors
struct s {
  int a, b;
};

int f(struct s v) { return v.a; }

int (*g)(struct s) = f;

int main(void) {
  struct s v;
  v.a = 0;
  g(v);
}
