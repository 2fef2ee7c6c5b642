// An allocation that is too large throws bad_alloc.
// @run --runs 2
#include <new>

int main() {
  try {
    char* volatile p = new char[1UL << 60];
  } catch (std::bad_alloc&) {
    return 0;
  }
  return 1;
}
