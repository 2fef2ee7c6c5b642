// Unlike cout, a string stream is not safe to share between threads.
// After the race, one execution exceeds the limit on events, which is why the search is incomplete.
// @expect: data-race, incomplete
// @check => data race on data
#include <sstream>
#include <thread>

std::ostringstream data;

int main() {
  std::jthread t([] { data << 1; });
  data << 2;
}
