// Printing a character array reads it, which races with the write.
// @expect: data-race
// @check => data race on text
#include <iostream>
#include <thread>

char text[4];

int main() {
  std::jthread t([] { text[0] = 1; });
  std::cout << text << std::endl;
}
