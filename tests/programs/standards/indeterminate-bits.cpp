// The library sets single bits of words that have no value yet. The user's own copy of an indeterminate int
// is undefined ([basic.indet]), and so is reading a bit-field whose neighbour alone was set.
// @expect: no errors
// @check
// @check --no-expect -- -DCOPIES => uninitialised read
// @check --no-expect -- -DNEIGHBOUR => uninitialised read
#include <algorithm>
#include <cassert>
#include <vector>

struct Header {
  unsigned kind : 2, size : 6;
  int body;
};

int kept;

int main() {
  std::vector<bool> bits;
  for (int i = 0; i < 70; i++) bits.push_back(i % 3 == 0);
  std::vector<bool> flipped = bits;
  flipped.flip();
  flipped.insert(flipped.begin() + 1, 2, true);
  assert(std::count(flipped.begin(), flipped.end(), true) == 48 && bits[69] && bits != flipped);
  auto* header = new Header;
  header->kind = 1;
  const Header copy = *header;
  assert(copy.kind == 1);
#ifdef COPIES
  kept = copy.body;
#elif defined NEIGHBOUR
  kept = copy.size;
#endif
}
