// Every order is stronger than it need be. Advice can edit the defaults of the three reads, but not an order
// that a macro or an operator hides.
#include <atomic>
#include <thread>

#define PUBLISH std::memory_order_seq_cst

std::atomic<int> a, b;
int data;

int main() {
  std::thread t([] {
    data = 1;
    a.store(1, PUBLISH);
    b = 1;
  });
  int one = 1;
  if (a.load() || std::atomic_load(&a) || a.compare_exchange_strong(one, 2)) data = 2;
  t.join();
}
