// Two threads append to one string.
// @run --runs 100 => data race
#include <string>
#include <thread>

std::string text;

int main() {
  std::thread t([] { text += "a"; });
  text += "b";
  t.join();
}
