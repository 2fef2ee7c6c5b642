// A call_once that throws does not count, so the function runs exactly twice.
// @expect: no errors
#include <assert.h>
#include <mutex>
#include <thread>

std::once_flag once;
int tries;

int main() {
  auto f = [] {
    try {
      std::call_once(once, [] {
        if (++tries == 1) throw 1;
      });
    } catch (int) {
    }
  };
  {
    std::jthread t(f);
    f();
  }
  f();
  assert(tries == 2);
}
