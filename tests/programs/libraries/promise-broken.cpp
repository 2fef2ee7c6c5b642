// A promise that is destroyed without a value gives its future broken_promise.
// @expect: no errors
#include <assert.h>
#include <future>

int main() {
  std::future<int> f;
  {
    std::promise<int> p;
    f = p.get_future();
  }
  try {
    f.get();
    assert(0);
  } catch (const std::future_error& e) {
    assert(e.code() == std::future_errc::broken_promise);
  }
}
