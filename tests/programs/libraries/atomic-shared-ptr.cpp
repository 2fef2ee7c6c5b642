// An atomic shared_ptr publishes its object, and its reference counts do not race.
// @expect: no errors
#include <assert.h>
#include <atomic>
#include <memory>
#include <thread>

std::atomic<std::shared_ptr<int>> p;

int main() {
  std::jthread t([] { p = std::make_shared<int>(1); });
  if (auto q = p.load()) assert(*q == 1);
  std::shared_ptr<int> r = p;
}
