// The throw skips the unlock, so the second lock blocks for ever.
// @expect: deadlock
// @check => deadlock
#include <mutex>

std::mutex m;

int main() {
  try {
    m.lock();
    throw 1;
    m.unlock();
  } catch (int) {
  }
  m.lock();
}
