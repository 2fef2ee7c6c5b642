// Polling a future with wait_for is a spin, which ends when the task does.
// @expect: no errors
#include <chrono>
#include <future>

int main() {
  auto f = std::async(std::launch::async, [] {});
  while (f.wait_for(std::chrono::seconds(1)) != std::future_status::ready) {
  }
}
