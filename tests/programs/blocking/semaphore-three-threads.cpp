// Three threads pass a binary semaphore in any of 3! orders, as they would a mutex.
// @expect: no errors
#include <semaphore>
#include <thread>

std::binary_semaphore s(1);

void worker() {
  s.acquire();
  s.release();
}

int main() { std::jthread a(worker), b(worker), c(worker); }
