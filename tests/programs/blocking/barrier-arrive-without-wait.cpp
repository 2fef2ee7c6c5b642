// arrive does not wait for the other thread, so the read races with that thread's write.
// @expect: data-race
// @check => data race on data[1]
#include <barrier>
#include <thread>

int data[2], sum;
std::barrier b(2, []() noexcept { sum += data[0] + data[1]; });

int main() {
  std::jthread t([] {
    data[1] = 1;
    b.arrive_and_wait();
  });
  (void)b.arrive();
  return data[1] - 1;
}
