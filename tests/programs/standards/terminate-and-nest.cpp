// A nested exception keeps the inner one alive, and an uncaught one calls the handler of `std::terminate`.
// @expect: no errors
// @check
// @check --no-expect -- -DRETURNS => uncaught exception
#include <cassert>
#include <cstdlib>
#include <cstring>
#include <exception>
#include <stdexcept>

static void handle() {
  try {
    std::rethrow_exception(std::current_exception());
  } catch (const std::logic_error& inner) {
    assert(std::strcmp(inner.what(), "inner") == 0);
  }
#ifndef RETURNS
  std::_Exit(0);
#endif
}

int main() {
  std::set_terminate(handle);
  try {
    try {
      throw std::logic_error("inner");
    } catch (...) {
      std::throw_with_nested(std::runtime_error("outer"));
    }
  } catch (const std::runtime_error& outer) {
    std::rethrow_if_nested(outer);
  }
  return 1;
}
