// An insertion into a map races with a look-up.
// @expect: data-race
// @check => data race on data
#include <map>
#include <thread>

std::map<int, int> data;

int main() {
  std::jthread t([] { data[1]; });
  data.count(2);
}
