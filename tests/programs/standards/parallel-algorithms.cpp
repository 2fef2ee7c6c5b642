// Parallel algorithms give their usual results, and run their elements on several threads.
// @expect: no errors
// @check
// @check --no-expect -- -DCOUNTER=int => data race
#include <algorithm>
#include <atomic>
#include <cassert>
#include <execution>
#include <numeric>

#ifndef COUNTER
#define COUNTER std::atomic<int>
#endif

int main() {
  using std::execution::par;
  int numbers[] = {3, 1, 2}, sums[3];
  COUNTER calls{0};
  assert(std::transform_reduce(par, numbers, numbers + 3, 10, std::plus<>(),
                               [&](int x) { return ++calls, x * x; }) == 24);
  assert(std::count_if(par, numbers, numbers + 3, [](int x) { return x > 1; }) == 2 && calls == 3);
  std::inclusive_scan(par, numbers, numbers + 3, sums);
  assert(sums[0] == 3 && sums[1] == 4 && sums[2] == 6);
  std::sort(par, numbers, numbers + 3);
  assert(numbers[0] == 1 && numbers[2] == 3);
}
