// std::lock may fail and retry any number of times. With -DBUG the count is changed outside the locks.
#include <mutex>
#include <thread>

std::mutex first, second;
int count;

int main() {
  std::jthread other([] {
    const std::scoped_lock both(first, second);
    count++;
  });
#ifdef BUG
  count++;
#endif
  const std::scoped_lock both(second, first);
  count++;
}
