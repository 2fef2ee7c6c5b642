// An index far beyond an array is out of bounds, even if another object could lie there.
// @expect: memory
// @check => out-of-bounds
int a[4], b[4];
long far = 1 << 18;

int main(void) {
  int* p = a;
  p[far] = 1;
  b[0] = 1;
}
