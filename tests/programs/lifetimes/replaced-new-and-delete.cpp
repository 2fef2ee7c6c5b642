// A program's own operator new may use malloc. The array forms call it too, so every free matches.
// @expect: no errors
#include <stdlib.h>

void* operator new(size_t n) { return malloc(n); }

void operator delete(void* p) noexcept { free(p); }

int main() {
  delete new int;
  delete[] new int[2];
}
