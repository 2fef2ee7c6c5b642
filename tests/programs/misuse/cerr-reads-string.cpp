// Printing a string with a width reads it, which races with the append.
// @expect: data-race
// @check => data race on text
#include <iomanip>
#include <iostream>
#include <string>
#include <thread>

std::string text;

int main() {
  std::jthread t([] { text += "x"; });
  std::cerr << std::setw(3) << text;
}
