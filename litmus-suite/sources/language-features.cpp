// Virtual calls, static and thread-local objects, recursion, containers and arithmetic all behave as in a
// native run, which passes the same assertions.
// @expect: no errors
#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cassert>
#include <cstring>
#include <functional>
#include <memory>
#include <mutex>
#include <numeric>
#include <optional>
#include <string>
#include <thread>
#include <vector>

namespace {

std::atomic<int> destroyed;

struct Shape {
  virtual ~Shape() { ++destroyed; }
  virtual int corners() const = 0;
};

struct Square final : Shape {
  int corners() const override { return 4; }
};

struct Wide {
  std::array<long, 5> parts;
};

struct Bits {
  unsigned low : 3;
  unsigned high : 5;
};

const std::vector<int> primes{2, 3, 5};
thread_local Square perThread;
thread_local int calls = 10;

int fibonacci(int n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }

long clobber(Wide copy) { return copy.parts[4] = 9; }

int& lazy() {
  static int value = fibonacci(10);
  return value;
}

void arithmetic(int three) {
  assert(-7 / three == -2 && -7 % three == -1 && static_cast<unsigned char>(three + 254) == 1);
  assert((-8 >> three) == -1 && (0xF0000000U >> three) == 0x1E000000U);
  assert(three * 1.5 == 4.5 && static_cast<int>(static_cast<float>(three) / -2) == -1);
  const auto bits = static_cast<unsigned>(three) << 4U;
  assert(std::popcount(bits) == 2 && std::countr_zero(bits) == 4 && std::countl_zero(bits) == 26);
  Bits fields;
  fields.low = three;
  fields.high = 31;
  assert(fields.low + fields.high == 34);
}

void containers(int three) {
  std::vector<int> numbers(20);
  std::iota(numbers.begin(), numbers.end(), 0);
  numbers.insert(numbers.begin(), three);
  assert(std::accumulate(numbers.begin(), numbers.end(), 0) == 193);
  std::array<int, 4> local{4, three, 9, 1};
  std::sort(local.begin(), local.end());
  assert(local[1] == 3 && std::max(three, local[0]) == 3);
  const Wide wide{{1, 2, 3, 4, three}};
  assert(clobber(wide) == 9 && wide.parts[4] == 3);
  const auto word = std::make_unique<unsigned>(0x04030201);
  std::array<unsigned char, 4> bytes{};
  std::memcpy(bytes.data(), word.get(), 4);
  assert(bytes[three] == 4 && reinterpret_cast<unsigned char*>(word.get())[1] == 2);
  std::string text = "fence";
  text += "post and a long tail";
  assert(text.size() == 25 && text[5] == 'p');
  const std::function<std::optional<int>(int)> twice = [three](int n) { return n * (three - 1); };
  assert(twice(4) == 8);
}

}  // namespace

int main() {
  arithmetic(primes[1]);
  containers(primes[1]);
  const std::shared_ptr<Shape> shape = std::make_shared<Square>();
  std::once_flag once;
  std::recursive_mutex mutex;
  int total = 0;
  const auto work = [&, shape] {
    assert(++calls == 11 && lazy() == 55);
    std::call_once(once, [&] { total = 100; });
    const std::scoped_lock outer(mutex);
    const std::scoped_lock inner(mutex);
    total += shape->corners() + perThread.corners();
  };
  std::thread other(work);
  work();
  other.join();
  assert(std::atomic_ref(total).load() == 116 && destroyed == 1);
}
