// The thread that acquires a semaphore may delete it at once: release does not touch it afterwards.
// @expect: no errors
#include <assert.h>
#include <semaphore>
#include <thread>

int data;

int main() {
  auto* s = new std::binary_semaphore(0);
  std::jthread t([s] {
    data = 1;
    s->release();
  });
  s->acquire();
  delete s;
  assert(data == 1);
}
