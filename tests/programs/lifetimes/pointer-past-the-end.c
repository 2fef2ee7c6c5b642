// A pointer just past an array may be formed, but not written through.
// @expect: memory
// @check => out-of-bounds
int far = 1;

int main(void) {
  int a[2] = {0}, *p = a;
  if (far) p += 2;
  *p = 3;
}
