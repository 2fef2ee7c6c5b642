// A program's own manipulator is called, once.
// @expect: no errors
#include <assert.h>
#include <iostream>

int n;

std::ostream& tick(std::ostream& out) {
  n++;
  return out;
}

int main() {
  std::cout << tick << std::hex << 1.5 << 'c';
  assert(n == 1);
}
