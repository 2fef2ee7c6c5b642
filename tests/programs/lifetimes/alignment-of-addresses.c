// Addresses have the alignment that was asked for, and their higher bits vary as a real allocator's do.
// @expect: no errors
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>

_Alignas(32) char g;

int main(void) {
  unsigned seen = 0;
  assert((uintptr_t)&g % 32 == 0 && (uintptr_t)aligned_alloc(4096, 4096) % 4096 == 0);
  for (int i = 0; i < 8; i++) {
    uintptr_t p = (uintptr_t)malloc(8);
    assert(p % 16 == 0);
    seen |= 1u << (p / 16 % 8);
  }
  assert(seen == 255);
}
