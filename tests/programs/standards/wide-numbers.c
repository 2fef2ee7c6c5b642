// Long doubles, wide integers, wide bit-fields, vectors and computed goto. A native run confirms each value.
// @expect: no errors
#include <assert.h>
#include <complex.h>
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef int Four __attribute__((vector_size(16)));

static volatile long double third = 1.0L / 3;
static volatile __int128 large = (__int128)-1000000007 * 1000000009 * 1000003;

static __int128 halve(__int128 number, int depth) {
  return depth == 0 ? number : halve(number / 2, depth - 1);
}

int main(void) {
  assert(third != (double)third && third * 3 == 1 && -third < 0 && fabsl(-third) == third);
  assert((long)(third * 1e18L) == 333333333333333333 && (long double)-7 == -7.0f && sqrtl(third * 12) == 2);
  assert(isnormal(third) && isinf(LDBL_MAX / third) && isnan(third - INFINITY + INFINITY) && signbit(-third));
  int exponent;
  assert(frexpl(third * 24, &exponent) == 0.5 && exponent == 4 && ldexp(0.75, 2) == 3);
  char text[40];
  snprintf(text, sizeof text, "%.19Lf", third);
  assert(strcmp(text, "0.3333333333333333333") == 0 && strtold("0x1.8p1", 0) == 3 &&
         strtod("1e-300", 0) == 1e-300);
  assert(large % 1000000009 == 0 && large / 1000000007 / 1000003 == -1000000009 && halve(large, 70) == -847);
  volatile double complex z = 3 + 4 * I;
  assert(z * z / z == z);

  struct __attribute__((packed)) {
    unsigned long a : 60, b : 61, c : 62;
    long d : 9;
  } fields, * volatile pointer = &fields;
  pointer->b = 1UL << 60 | 5;
  pointer->d = -3;
  pointer->b++;
  assert(pointer->b == (1UL << 60 | 6) && pointer->d == -3);

  volatile Four four = {1, 2, 3, 4};
  const Four result = (four * four + 1) & (four > 2);
  assert(result[1] == 0 && result[3] == 17);

  static void* const steps[] = {&&again, &&done};
  int rounds = 0;
again:
  goto* steps[++rounds == 3];
done:
  assert(rounds == 3);
}
