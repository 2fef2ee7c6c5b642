// snprintf gives the texts and lengths that C specifies, also when it truncates. printf, putchar and puts
// return what they should.
// The expected texts are those of Python's %, which follows C for these formats.
// @expect: no errors
#include <assert.h>
#include <stdio.h>
#include <string.h>

int main(void) {
  char b[64];
  assert(snprintf(b, 64, "%5d|%-5d|%05d", 42, 42, -42) == 17 && !strcmp(b, "   42|42   |-0042"));
  assert(snprintf(b, 64, "%+d %x %#X %o", 7, 255, 255, 8) == 13 && !strcmp(b, "+7 ff 0XFF 10"));
  assert(snprintf(b, 64, "%.3d|%8.3s|%c%%", 5, "abcdef", 65) == 15 && !strcmp(b, "005|     abc|A%"));
  assert(snprintf(b, 64, "%*d|%-*d|", 4, 1, 3, 2) == 9 && !strcmp(b, "   1|2  |"));
  assert(snprintf(b, 64, "%.2f %e %g %08.2f", 3.14159, 1234.5, 0.0001, -2.5) == 33 &&
         !strcmp(b, "3.14 1.234500e+03 0.0001 -0002.50"));
  assert(snprintf(b, 3, "%ld", 1L << 40) == 13 && !strcmp(b, "10"));
  assert(printf("hi %d\n", 10) == 6 && putchar('x') == 'x' && puts("") >= 0);
}
