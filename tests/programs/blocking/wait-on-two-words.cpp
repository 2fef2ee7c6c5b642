// A wait on an atomic of 16 bytes ends when that is notified.
// @expect: no errors
#include <atomic>
#include <cassert>
#include <thread>

struct Pair {
  long first;
  long second;
};
std::atomic<Pair> pair;

int main() {
  const std::jthread other([] {
    pair = {0, 7};
    pair.notify_one();
  });
  pair.wait({0, 0});
  assert(pair.load().second == 7);
}
