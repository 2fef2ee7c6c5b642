// An object is dead after its destructor, though its storage stays ([basic.life]). -DKIND=N reads one then.
// @expect: no errors
// @check
// @check --no-expect -- -DKIND=1 => use after the destructor
// @check --no-expect --engine states -- -DKIND=2 => use after the destructor
// @check --no-expect -- -DKIND=3 => use after the destructor
// @check --no-expect -- -DKIND=4 => use after the destructor
// @check --no-expect -- -DKIND=5 => use after the destructor
// @check --no-expect -- -DKIND=6 => use after the destructor
// @check --no-expect -- -DKIND=7 => use after the destructor
#include <cassert>
#include <deque>
#include <memory>
#include <optional>
#include <variant>
#include <vector>

#ifndef KIND
#define KIND 0
#endif

struct Item {
  int value;
  explicit Item(int given) : value(given) {}
  ~Item() {}
};

int sum;

void use(int kind, const int& value) {
  if (kind == KIND) sum += value;
}

int main() {
  std::vector<int> numbers{1, 2, 3};
  const int& last = numbers.back();
  numbers.erase(numbers.begin());
  use(1, last);
  const int& first = numbers.front();
  numbers.clear();
  use(2, first);
  numbers.push_back(4);
  assert(numbers.front() == 4);

  std::deque<Item> queue;
  const Item& front = queue.emplace_back(1);
  queue.emplace_back(2);
  queue.pop_front();
  use(3, front.value);

  auto owner = std::make_shared<Item>(1);
  const std::weak_ptr<Item> watcher = owner;
  const Item& shared = *owner;
  owner.reset();
  use(4, shared.value);

  auto maybe = std::make_unique<std::optional<int>>(1);
  const int& held = **maybe;
  maybe->reset();
  use(5, held);
  assert(maybe->emplace(2) == 2);

  auto either = std::make_unique<std::variant<char, Item>>(Item(1));
  const Item& alternative = std::get<Item>(*either);
  either->emplace<char>();
  use(6, alternative.value);

  alignas(Item) static char storage[sizeof(Item)];
  Item* placed = new (storage) Item(1);
  placed->~Item();
  use(7, placed->value);
  assert((new (storage) Item(3))->value == 3);
}
