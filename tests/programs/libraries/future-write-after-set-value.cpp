// A future does not order a write that follows set_value.
// @expect: data-race
// @check => data race on data
#include <future>
#include <thread>

int data;

int main() {
  std::promise<void> p;
  auto f = p.get_future();
  std::jthread t([&] {
    p.set_value();
    data = 1;
  });
  f.get();
  data++;
}
