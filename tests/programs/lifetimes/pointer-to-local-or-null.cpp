// A pointer is either null or the address of a local that begins its life in a loop.
// @expect: no errors
#include <cassert>

extern "C" bool __VERIFIER_nondet_bool();

struct Flag {
  int* count;
  bool isSet;
};

int count;

int main() {
  for (int i = 0; i < 2; ++i) {
    Flag flag{&count, true};
    Flag* chosen = &flag;
    if (__VERIFIER_nondet_bool()) chosen = nullptr;
    if (chosen != nullptr && chosen->isSet) chosen->isSet = false;
    assert(flag.isSet == (chosen == nullptr));
  }
}
