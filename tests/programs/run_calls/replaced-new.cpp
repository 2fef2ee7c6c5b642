// The array and sized forms of new and delete all reach the program's own operators.
// @run --runs 2
#include <assert.h>
#include <stdlib.h>

int live;

void* operator new(size_t n) {
  live++;
  return (char*)malloc(n + 16) + 16;
}

void operator delete(void* p) noexcept {
  live--;
  free((char*)p - 16);
}

int main() {
  int* volatile p = new int[3];
  int* volatile q = new int;
  assert(live == 2);
  delete[] p;
  delete q;
  return live;
}
