// A timed wait for a future that nobody sets always times out.
// @expect: no errors
#include <assert.h>
#include <chrono>
#include <future>

int main() {
  std::promise<int> p;
  auto f = p.get_future();
  assert(f.wait_for(std::chrono::seconds(1)) == std::future_status::timeout);
}
