// The racing object lies in the second half of an array of bytes, and its member in the padding of its base.
#include <new>
#include <thread>

struct Entry {
  virtual ~Entry() = default;
  int key = 0;
};
struct Counted : Entry {
  int hits = 0;
};

alignas(16) static unsigned char pool[64];

int main() {
  auto* entry = new (pool + 32) Counted;
  std::thread other([entry] { ++entry->hits; });
  ++entry->hits;
  other.join();
}
