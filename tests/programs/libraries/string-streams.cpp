// String streams format and parse as the standard says, with their flags.
// @expect: no errors
#include <assert.h>
#include <iomanip>
#include <iostream>
#include <sstream>
#include <string>

int main() {
  std::ostringstream o;
  o << -12 << ' ' << std::setw(4) << std::setfill('0') << 7u << " " << std::hex << 255 << ' ' << 1.5
    << std::boolalpha << true << std::endl;
  std::cout << std::setw(3) << o.str() << 1;
  assert(o.str() == "-12 0007 ff 1.5true\n");
  std::istringstream in(o.str());
  int a, b;
  std::string w, rest;
  in >> a >> b >> w;
  std::getline(in, rest);
  assert(a == -12 && b == 7 && w == "ff" && rest == " 1.5true" && !(in >> a));
}
