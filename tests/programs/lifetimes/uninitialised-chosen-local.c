// The pointer that is chosen at run time leads to the uninitialised one of two locals.
// @expect: memory
// @check => uninitialised read
int which = 1;

int main(void) {
  int a = 0, b;
  int* p = which ? &b : &a;
  return *p;
}
