// scoped_lock avoids the deadlock by trying and backing off, and that retry loop is searched completely.
// @expect: no errors
// @check --engine dpor
#include <mutex>
#include <thread>

std::mutex a, b;
int n;

int main() {
  std::jthread t([] {
    std::scoped_lock l(a, b);
    n++;
  });
  std::scoped_lock l(b, a);
  n++;
}
