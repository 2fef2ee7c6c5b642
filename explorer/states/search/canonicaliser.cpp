#include "explorer/states/search/canonicaliser.hpp"

namespace fencepost::states {
namespace {

constexpr std::size_t slotOf(Token token) { return static_cast<std::size_t>(token); }
constexpr Value flagsOf(bool first, bool second, bool third = false) {
  return (first ? 1U : 0U) | (second ? 2U : 0U) | (third ? 4U : 0U);
}

}  // namespace

void Canonicaliser::reach(Value value) {
  const std::size_t index = mayPoint(value) ? state_->memory.indexOf(objectOf(Address{value})) : Memory::none;
  if (index != Memory::none) reachAll(index);
}

/// Numbers an object, and then, breadth first, what it leads to.
void Canonicaliser::reachAll(std::size_t index) {
  if (numbers_[index] != 0) return;
  const bool isFirst = followed_ == reached_.size();
  reached_.push_back(index);
  numbers_[index] = static_cast<std::uint32_t>(reached_.size());
  for (; isFirst && followed_ < reached_.size(); ++followed_) {
    const Object& object = state_->memory[reached_[followed_]];
    for (const Cell& link : object.links()) reach(link.value);
    for (const Message& message : itemsIn(state_->messages, object)) reach(message.value);
  }
}

void Canonicaliser::place(std::size_t self) {
  placed_.push_back(self);
  for (const Value pointer : state_->threads[self].at->pointers) reach(pointer);
}

/// `value`, with the number of its object in place of that object's address.
Value Canonicaliser::nameOf(Value value) const {
  const std::size_t index = mayPoint(value) && !precision_.addressesMatter
                                ? state_->memory.indexOf(objectOf(Address{value}))
                                : Memory::none;
  return index == Memory::none ? value
                               : digestOf(numbers_[index], value - state_->memory[index].address.bits);
}

Value Canonicaliser::signatureOf(const ThreadState& self) const {
  Value signature = digestOf(self.at->hashModuloSymmetry, self.group.get());
  for (const Value pointer : self.at->pointers) {
    const Object* object = state_->memory.target(pointer);
    signature = digestOf(signature, nameOf(pointer) + (object == nullptr ? 0 : object->digest()));
  }
  self.cur.forEach([&](Token token) { signature += meanings_[slotOf(token)]; });
  return signature;
}

/// Takes first the threads that differ from all others. What they point to then tells more of the rest apart.
void Canonicaliser::placeSymmetric() {
  state_->taken.forEach([&](Token token) { meanings_[slotOf(token)] = 0; });
  const auto weightAt = [&](Address address, Value detail) { return digestOf(nameOf(address.bits), detail); };
  for (const AccessRecord& record : state_->records)
    meanings_[slotOf(record.token)] += weightAt(record.address, static_cast<Value>(record.kind));
  for (const Message& message : state_->messages)
    meanings_[slotOf(message.token)] += weightAt(message.address, 0);
  while (!unplaced_.empty()) {
    for (auto& [signature, self] : unplaced_) signature = signatureOf(state_->threads[self]);
    std::ranges::sort(unplaced_);
    const std::size_t known = reached_.size();
    const auto ties = [&](std::size_t i, std::size_t j) {
      return j < unplaced_.size() && unplaced_[i].first == unplaced_[j].first;
    };
    const auto take = [&](std::size_t i) { place(std::exchange(unplaced_[i].second, 0)); };
    for (std::size_t i = 0; i < unplaced_.size(); ++i) {
      if (!ties(i, i - 1) && !ties(i, i + 1)) take(i);
    }
    const bool learnt = reached_.size() != known;
    for (std::size_t i = 0; i < unplaced_.size() && !learnt; ++i) {
      if (unplaced_[i].second != 0) take(i);
    }
    std::erase_if(unplaced_, [](const auto& each) { return each.second == 0; });
  }
}

void Canonicaliser::order() {
  const State& state = *state_;
  numbers_.assign(state.memory.size(), 0);
  reached_.clear();
  followed_ = 0;
  placed_.clear();
  for (std::size_t i = 0; i < state.memory.size(); ++i) {
    if (precision_.addressesMatter || !state.memory[i].address.isAllocated()) reachAll(i);
  }
  for (std::size_t i = 0; i < state.threads.size(); ++i)
    isSymmetric(precision_, state.threads[i]) ? void(unplaced_.emplace_back(0, i)) : place(i);
  if (!unplaced_.empty()) placeSymmetric();
}

bool Canonicaliser::dropGarbage(State& state) {
  if (reached_.size() == state.memory.size()) return false;
  const auto isLost = [&](const auto& item) {
    return numbers_[state.memory.indexOf(objectOf(item.address))] == 0;
  };
  std::erase_if(state.messages, isLost);
  std::erase_if(state.records, isLost);
  state.memory.eraseIf([&](std::size_t index) { return numbers_[index] == 0; });
  return true;
}

void Canonicaliser::addView(const View& view, Value weight) {
  view.forEach([&, mixed = mixBits(weight + 1)](Token token) { holders_[slotOf(token)] += mixed; });
}

Value Canonicaliser::digestOfContents(std::size_t index) {
  const Object& object = state_->memory[index];
  const Value locationClass = precision_.addressesMatter || !object.address.isAllocated()
                                  ? object.address.bits ^ mixBits(object.fresh.bits)
                                  : static_cast<Value>(object.locationClass);
  Value digest = digestOf(locationClass, object.digest() + (Value{object.size} << 8U |
                                                            static_cast<Value>(object.allocationKind) << 3U |
                                                            flagsOf(object.dead, object.published)));
  for (const Cell& link : object.links()) digest = digestOf(digest, nameOf(link.value));
  return digest;
}

// A token is known by the set of views that have it. The sum of their weights stands for that set.
Fingerprint Canonicaliser::of(State& state) {
  state_ = &state;
  do {
    state.collectGarbage();
    order();
  } while (dropGarbage(state));

  Fingerprint key;
  key.add(flagsOf(state.hasDetachedThread, state.faulted));
  state.taken.forEach([&](Token token) { holders_[slotOf(token)] = 1; });
  Value weight = 0;
  for (const std::size_t index : placed_) {
    const ThreadState& self = state.threads[index];
    Value digest = precision_.addressesMatter ? self.at->exactHash : self.at->hashModuloSymmetry;
    for (const Value pointer : self.at->pointers) digest = digestOf(digest, nameOf(pointer));
    key.add(digest);
    key.add(Value{self.group.get()} << 32U |
            (isSymmetric(precision_, self) ? 0 : Value{self.name().code} << 3U) |
            flagsOf(self.ended, self.detached, self.faulted));
    for (const View* view : {&self.cur, &self.acq, &self.rel}) addView(*view, ++weight);
    if (!precision_.weak) addView(self.own, ++weight);
  }
  for (const SymmetryGroup& group : state.groups) {
    key.add(digestOf(std::hash<decltype(group.unjoined)>{}(group.unjoined),
                     Value{group.id.get()} << 1U | flagsOf(group.joiningGroup, false)));
    key.add(group.end == nullptr ? 0 : group.end->hashModuloSymmetry);
    addView(group.cur, ++weight);
  }
  addView(state.scView, ++weight);
  for (const std::size_t index : reached_) key.add(digestOfContents(index));

  scratch_.clear();
  for (std::size_t i = 0; i < state.messages.size(); ++i) {
    const Message& message = state.messages[i];
    const bool follows = i > 0 && state.messages[i - 1].address == message.address;
    scratch_.push_back(
        digestOf(follows ? scratch_.back() : nameOf(message.address.bits), nameOf(message.value)) +
        flagsOf(message.attached, message.uninitialised, message.widened));
    addView(message.released, scratch_.back());
  }
  Value past = 0;
  for (std::size_t i = 0; i < state.messages.size(); ++i)
    past += digestOf(scratch_[i], holders_[slotOf(state.messages[i].token)]);
  // Two uses that the same views have are as good as one.
  scratch_.clear();
  for (AccessRecord& record : state.records) {
    record.isNew = false;
    const Value manner =
        static_cast<Value>(record.kind) | (record.racy ? Value{record.origin.get()} << 8U : 0);
    scratch_.push_back(
        digestOf(digestOf(nameOf(record.address.bits), manner), holders_[slotOf(record.token)]));
  }
  std::ranges::sort(scratch_);
  for (std::size_t i = 0; i < scratch_.size(); ++i)
    past += i > 0 && scratch_[i - 1] == scratch_[i] ? 0 : scratch_[i];
  key.add(past);
  return key;
}

}  // namespace fencepost::states
