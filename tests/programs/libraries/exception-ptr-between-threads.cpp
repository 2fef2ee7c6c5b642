// An exception_ptr carries an exception to another thread, with its type.
// @expect: no errors
#include <exception>
#include <stdexcept>
#include <thread>
#include <vector>

int main() {
  std::exception_ptr p;
  std::thread([&] {
    try {
      std::vector<int>().at(1);
    } catch (...) {
      p = std::current_exception();
    }
  }).join();
  try {
    std::rethrow_exception(p);
  } catch (const std::out_of_range&) {
    return 0;
  }
  return 1;
}
