#include "explorer/states/search/canonicaliser.hpp"

#include "base/invariant.hpp"

namespace fencepost::states {
namespace {

constexpr std::size_t indexOf(Token token) { return static_cast<std::size_t>(token); }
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

void Canonicaliser::place(ThreadSlot thread) {
  placed_.push_back(thread);
  for (const Value pointer : state_->threads[thread].at->pointers) reach(pointer);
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
  self.cur.forEach([&](Token token) { signature += meanings_[indexOf(token)]; });
  return signature;
}

/// Takes first the threads that differ from all others. What they point to then tells more of the rest apart.
void Canonicaliser::placeSymmetric() {
  state_->liveTokens.forEach([&](Token token) { meanings_[indexOf(token)] = 0; });
  const auto weightAt = [&](Address address, Value detail) { return digestOf(nameOf(address.bits), detail); };
  for (const AccessRecord& record : state_->records)
    meanings_[indexOf(record.token)] += weightAt(record.address, static_cast<Value>(record.kind));
  for (const Message& message : state_->messages)
    meanings_[indexOf(message.token)] += weightAt(message.address, 0);
  while (!unplaced_.empty()) {
    for (auto& [signature, thread] : unplaced_) signature = signatureOf(state_->threads[thread]);
    std::ranges::sort(unplaced_);
    const std::size_t known = reached_.size();
    const auto ties = [&](std::size_t i, std::size_t j) {
      return j < unplaced_.size() && unplaced_[i].first == unplaced_[j].first;
    };
    const auto take = [&](std::size_t i) { place(std::exchange(unplaced_[i].second, ThreadSlot{})); };
    for (std::size_t i = 0; i < unplaced_.size(); ++i) {
      if (!ties(i, i - 1) && !ties(i, i + 1)) take(i);
    }
    const bool reachedMore = reached_.size() != known;
    for (std::size_t i = 0; i < unplaced_.size() && !reachedMore; ++i) {
      if (unplaced_[i].second) take(i);
    }
    std::erase_if(unplaced_, [](const auto& each) { return !each.second; });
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
  for (const ThreadSlot thread : state.threads.ids())
    isSymmetric(precision_, state.threads[thread]) ? void(unplaced_.emplace_back(0, thread)) : place(thread);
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
  view.forEach([&, mixed = mixBits(weight + 1)](Token token) { holders_[indexOf(token)] += mixed; });
}

Value Canonicaliser::digestOfContents(std::size_t index) {
  const Object& object = state_->memory[index];
  const Value locationClass =
      precision_.addressesMatter || !object.address.isAllocated()
          ? object.address.bits ^ mixBits(object.fresh.bits)
          : static_cast<Value>(object.locationClass) + object.address.alignment().bytes;
  Value digest = digestOf(locationClass, object.digest() + (Value{object.size} << 8U |
                                                            static_cast<Value>(object.allocationKind) << 3U |
                                                            flagsOf(object.dead, object.published)));
  for (const Cell& link : object.links()) digest = digestOf(digest, nameOf(link.value));
  return digest;
}

// A token's number means nothing: all that matters is which views have it. So each view gets a weight from
// its canonical position, and a token is hashed as the sum of the weights of its views.
Fingerprint Canonicaliser::of(State& state) {
  state_ = &state;
  do {
    state.collectGarbage();
    order();
  } while (dropGarbage(state));
  state.checkInvariants();
  FENCEPOST_ASSERT(placed_.size() == state.threads.size() && reached_.size() == state.memory.size());

  Fingerprint key;
  key.add(flagsOf(state.hasDetachedThread, state.faulted));
  state.liveTokens.forEach([&](Token token) { holders_[indexOf(token)] = 1; });
  Value weight = 0;
  for (const ThreadSlot thread : placed_) {
    const ThreadState& self = state.threads[thread];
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
        (Value{message.uninitialised.code()} << 2U | flagsOf(message.attached, message.widened)));
    addView(message.released, scratch_.back());
  }
  Value past = 0;
  for (std::size_t i = 0; i < state.messages.size(); ++i)
    past += digestOf(scratch_[i], holders_[indexOf(state.messages[i].token)]);
  // Records that differ only in tokens that the same views have count once.
  scratch_.clear();
  for (AccessRecord& record : state.records) {
    record.isNew = false;
    const Value manner =
        static_cast<Value>(record.kind) | (record.racy ? Value{record.origin.get()} << 8U : 0);
    scratch_.push_back(
        digestOf(digestOf(nameOf(record.address.bits), manner), holders_[indexOf(record.token)]));
  }
  std::ranges::sort(scratch_);
  for (std::size_t i = 0; i < scratch_.size(); ++i)
    past += i > 0 && scratch_[i - 1] == scratch_[i] ? 0 : scratch_[i];
  key.add(past);
  return key;
}

}  // namespace fencepost::states
