// One thread prints through cout and stdio, so the only output is that of a native run.
// @expect: no errors
#include <iomanip>
#include <iostream>
#include <stdio.h>
#include <string>

int main() {
  std::string s = "text";
  std::cout << s << ' ' << -12 << std::setw(6) << "ab" << std::hex << 255 << std::dec << 1.5 << true
            << std::endl;
  std::cout << std::boolalpha << false << std::left << std::setfill('.') << std::setw(4) << 7u << std::flush;
  std::cout.put('!').write("xyz", 2);
  printf("[%5s|%-3d|%.2f|%c]", "hi", 4, 2.5, 'q');
  puts("end");
  fwrite("abc", 1, 2, stdout);
}
