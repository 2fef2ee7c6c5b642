// An exception that leaves a thread's function terminates the program. Another thread cannot catch it.
// @expect: assertion
// @check => uncaught exception
#include <thread>

int main() {
  try {
    std::thread([] { throw 1; }).join();
  } catch (int) {
  }
}
