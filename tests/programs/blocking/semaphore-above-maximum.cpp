// It is undefined to release a semaphore beyond its maximum.
// @expect: undefined
// @check => out of range
#include <semaphore>

int main() {
  std::binary_semaphore s(1);
  s.release();
}
