// Multiples of 5 and 7 modulo 37 insert and erase 1 to 36 out of order. The multiples of 3 remain, sorted.
// @expect: no errors
#include <assert.h>
#include <set>

int main() {
  std::set<int> s;
  for (int i = 1; i < 37; i++) s.insert(i * 5 % 37);
  for (int i = 1; i < 37; i++)
    if (i * 7 % 37 % 3) s.erase(i * 7 % 37);
  int n = 0;
  for (int v : s) assert(v == (n += 3));
  for (auto i = s.rbegin(); i != s.rend(); ++i, n -= 3) assert(*i == n);
  assert(n == 0);
  while (!s.empty()) s.erase(s.begin());
  assert(s.begin() == s.end());
}
