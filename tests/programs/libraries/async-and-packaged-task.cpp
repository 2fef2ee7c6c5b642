// async passes an exception to its future, and a packaged_task passes its result.
// @expect: no errors
#include <assert.h>
#include <future>
#include <stdexcept>
#include <string.h>
#include <thread>
#include <utility>

int main() {
  auto f = std::async(std::launch::async, []() -> int { throw std::runtime_error("no"); });
  try {
    f.get();
    assert(0);
  } catch (const std::runtime_error& e) {
    assert(!strcmp(e.what(), "no"));
  }
  std::packaged_task<int(int)> task([](int x) { return x + 1; });
  auto g = task.get_future();
  std::jthread t(std::move(task), 1);
  assert(g.get() == 2);
}
