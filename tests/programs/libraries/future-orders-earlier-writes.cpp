// A write before set_value happens before the return of a shared future's wait.
// @expect: no errors
#include <future>
#include <thread>

int data;

int main() {
  std::promise<void> p;
  auto f = p.get_future().share();
  std::jthread t([&] {
    data = 1;
    p.set_value();
  });
  f.wait();
  data++;
}
