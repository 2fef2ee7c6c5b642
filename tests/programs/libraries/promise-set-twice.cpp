// A second set_value throws, and nothing catches it.
// @expect: assertion
// @check => uncaught exception
#include <future>

int main() {
  std::promise<int> p;
  p.set_value(1);
  p.set_value(2);
}
