// splice, sort, reverse and swap, which libstdc++ compiles out of line, give the standard's results.
// @expect: no errors
#include <assert.h>
#include <list>

int main() {
  std::list<int> a{3, 1}, b{2};
  a.splice(a.end(), b);
  a.sort();
  a.reverse();
  a.swap(b);
  b.pop_back();
  assert((b == std::list<int>{3, 2}) && a.empty());
}
