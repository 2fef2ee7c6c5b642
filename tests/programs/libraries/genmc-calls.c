// GenMC's calls spawn and join a thread, which orders its increment before the assertion.
// @expect: no errors
#include <genmc.h>

int n;

void* worker(void* p) {
  n++;
  return p;
}

int main(void) {
  __VERIFIER_loop_begin();
  __VERIFIER_join(__VERIFIER_spawn(worker, 0));
  __VERIFIER_assert(n == 1);
}
