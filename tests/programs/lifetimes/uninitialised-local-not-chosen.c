// Only the initialised one of two locals is read, so the other does no harm.
// @expect: no errors
int which = 1;

int main(void) {
  int a, b = 0;
  int* p = which ? &b : &a;
  return *p;
}
