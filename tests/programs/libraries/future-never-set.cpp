// The promise is alive and nobody sets it, so get blocks for ever.
// @expect: deadlock
// @check => deadlock
#include <future>

int main() {
  std::promise<int> p;
  p.get_future().get();
}
