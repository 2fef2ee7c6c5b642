// Formatting and reading, as a native run confirms.
// @expect: no errors
#include <cassert>
#include <ctime>
#include <fstream>
#include <iomanip>
#include <iostream>
#include <sstream>

#include <climits>

static void writes() {
  std::ostringstream out;
  out << std::showbase << std::internal << std::setfill('.') << std::setw(6) << std::hex << 255 << ' '
      << std::dec << std::boolalpha << true << ' ' << std::fixed << std::setprecision(2) << 1e20L / 3 << ' '
      << std::quoted("a\"b");
  assert(out.str() == "0x..ff true 33333333333333333334.00 \"a\\\"b\"");
  std::ostringstream moved = std::move(out);
  moved.str("");
  const std::time_t start = 0;
  std::streambuf* usual = std::cout.rdbuf(moved.rdbuf());
  std::cout << std::put_time(std::gmtime(&start), "%F") << std::setw(3) << 7 << std::endl;
  std::cout.rdbuf(usual);
  assert(moved.str() == "1970-01-01  7\n");
}

static void reads() {
  std::istringstream in("  false 0x1F 1.25e2;skip,word rest\n99999999999");
  bool flag = true;
  int number = 0;
  double real = 0;
  char word[5];
  std::string line;
  in >> std::boolalpha >> flag >> std::setbase(0) >> number >> real;
  in.ignore(100, ',') >> word >> std::ws;
  assert(std::getline(in, line) && !flag && number == 31 && real == 125 && word[3] == 'd' && line == "rest");
  in.exceptions(std::ios::failbit);
  try {
    in >> number;
    assert(false);
  } catch (const std::ios::failure&) {
    assert(number == INT_MAX && in.eof());
  }
}

int main() {
  writes();
  reads();
  std::ofstream file("/dev/null", std::ios::app);
  file << "line " << 1 << std::endl;
  assert(file.good());
  std::cout << std::hex << std::setw(4) << 255;
  assert(std::cout.width() == 0 && (std::cout.flags() & std::ios::hex));
}
