// cout writes to the buffer that rdbuf gives it, until the old one is put back.
// @expect: no errors
#include <assert.h>
#include <iostream>
#include <sstream>

int main() {
  std::ostringstream o;
  auto* old = std::cout.rdbuf(o.rdbuf());
  std::cout << "a" << 1;
  std::cout.rdbuf(old);
  std::cout << 2;
  assert(o.str() == "a1");
}
