// va_arg reads mixed ints and doubles in order.
// @expect: no errors
#include <assert.h>
#include <stdarg.h>

double sum(int n, ...) {
  va_list a;
  va_start(a, n);
  double s = 0;
  while (n--) s += va_arg(a, int) * va_arg(a, double);
  va_end(a);
  return s;
}

int main(void) { assert(sum(2, 1, 0.5, 3, 2.0) == 6.5); }
