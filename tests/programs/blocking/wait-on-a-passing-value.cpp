// The waiter can see the value that each iteration takes back, and nobody notifies it.
// @check --no-expect --unroll 1 => deadlock
#include <atomic>
#include <thread>

std::atomic<int> go, count;

int main() {
  const std::jthread busy([] {
    while (go == 0) {
      ++count;
      --count;
    }
  });
  const std::jthread waiter([] { count.wait(1); });
  go = 1;
}
