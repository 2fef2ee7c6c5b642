// Memory from alloca dies when its function returns.
// @expect: memory
// @check => use after the end of scope
int* kept;
int n = 3;

void f(void) { kept = __builtin_alloca(n * 4); }

int main(void) {
  f();
  *kept = 1;
}
