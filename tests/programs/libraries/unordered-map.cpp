// A hash table keeps its string keys as it grows.
// @expect: no errors
#include <assert.h>
#include <string>
#include <unordered_map>

int main() {
  std::unordered_map<std::string, int> m;
  for (int i = 0; i < 15; i++) m[std::to_string(i)] = i;
  m.erase("3");
  assert(m.size() == 14 && m.at("11") == 11);
}
