// use_count() is a relaxed load inside the library, so only a fence can make it acquire.
#include <atomic>
#include <memory>
#include <thread>

int main() {
  auto mine = std::make_shared<int>(0);
  std::thread other([theirs = mine]() mutable {
    ++*theirs;
    theirs.reset();
  });
  if (mine.use_count() == 1) {
    ++*mine;
  }
  other.join();
}
