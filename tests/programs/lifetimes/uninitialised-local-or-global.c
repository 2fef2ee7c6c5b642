// The pointer that is chosen at run time leads to an uninitialised local, and not to the global.
// @expect: memory
// @check => uninitialised read
int which = 1, g;

int main(void) {
  int b;
  int* p = which ? &b : &g;
  return *p;
}
