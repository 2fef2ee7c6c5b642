// An exception that leaves a noexcept function terminates the program, whatever handler lies beyond.
// @expect: assertion
// @check => abnormal termination
#include <vector>

void f() noexcept { throw 1; }

int main() {
  try {
    std::vector<int> v(1);
    f();
  } catch (int) {
  }
}
