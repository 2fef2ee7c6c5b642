#include "explorer/states/keys.hpp"

namespace fencepost::states {
namespace {

constexpr std::size_t slotOf(Token token) { return static_cast<std::size_t>(token); }
constexpr Value flagsOf(bool first, bool second, bool third = false) {
  return (first ? 1U : 0U) | (second ? 2U : 0U) | (third ? 4U : 0U);
}

}  // namespace

void Keys::reach(Value value) {
  const std::size_t index = mayPoint(value) ? state_->memory.indexOf(objectOf(Address{value})) : Memory::none;
  if (index != Memory::none) reachAll(index);
}

/// Numbers an object, and then, breadth first, what it leads to.
void Keys::reachAll(std::size_t index) {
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

void Keys::place(std::size_t strand) {
  placed_.push_back(strand);
  for (const Value pointer : state_->strands[strand].at->pointers) reach(pointer);
}

/// `value`, with the number of its object in place of that object's address.
Value Keys::nameOf(Value value) const {
  const std::size_t index = mayPoint(value) && !lore_.addressesMatter
                                ? state_->memory.indexOf(objectOf(Address{value}))
                                : Memory::none;
  return index == Memory::none ? value
                               : digestOf(numbers_[index], value - state_->memory[index].address.bits);
}

Value Keys::signatureOf(const Strand& strand) const {
  Value signature = digestOf(strand.at->hashModuloSymmetry, strand.group.get());
  for (const Value pointer : strand.at->pointers) {
    const Object* object = state_->memory.target(pointer);
    signature = digestOf(signature, nameOf(pointer) + (object == nullptr ? 0 : object->digest()));
  }
  strand.seen.forEach([&](Token token) { signature += meanings_[slotOf(token)]; });
  return signature;
}

/// Takes first the threads that differ from all others. What they point to then tells more of the rest apart.
void Keys::placeNameless() {
  state_->taken.forEach([&](Token token) { meanings_[slotOf(token)] = 0; });
  const auto weightAt = [&](Address address, Value detail) { return digestOf(nameOf(address.bits), detail); };
  for (const Use& use : state_->uses)
    meanings_[slotOf(use.token)] += weightAt(use.address, static_cast<Value>(use.kind));
  for (const Message& message : state_->messages)
    meanings_[slotOf(message.token)] += weightAt(message.address, 0);
  while (!unplaced_.empty()) {
    for (auto& [signature, strand] : unplaced_) signature = signatureOf(state_->strands[strand]);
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

void Keys::order() {
  const State& state = *state_;
  numbers_.assign(state.memory.size(), 0);
  reached_.clear();
  followed_ = 0;
  placed_.clear();
  for (std::size_t i = 0; i < state.memory.size(); ++i) {
    if (lore_.addressesMatter || !state.memory[i].address.isAllocated()) reachAll(i);
  }
  for (std::size_t i = 0; i < state.strands.size(); ++i)
    isNameless(lore_, state.strands[i]) ? void(unplaced_.emplace_back(0, i)) : place(i);
  if (!unplaced_.empty()) placeNameless();
}

bool Keys::dropGarbage(State& state) {
  if (reached_.size() == state.memory.size()) return false;
  const auto isLost = [&](const auto& item) {
    return numbers_[state.memory.indexOf(objectOf(item.address))] == 0;
  };
  std::erase_if(state.messages, isLost);
  std::erase_if(state.uses, isLost);
  state.memory.eraseIf([&](std::size_t index) { return numbers_[index] == 0; });
  return true;
}

void Keys::addView(const View& view, Value weight) {
  view.forEach([&, mixed = mixBits(weight + 1)](Token token) { holders_[slotOf(token)] += mixed; });
}

Value Keys::digestOfContents(std::size_t index) {
  const Object& object = state_->memory[index];
  const Value kin = lore_.addressesMatter || !object.address.isAllocated()
                        ? object.address.bits ^ mixBits(object.fresh.bits)
                        : static_cast<Value>(object.kin);
  Value digest = digestOf(
      kin, object.digest() + (Value{object.size} << 8U | static_cast<Value>(object.allocationKind) << 3U |
                              flagsOf(object.dead, object.published)));
  for (const Cell& link : object.links()) digest = digestOf(digest, nameOf(link.value));
  return digest;
}

// A token is known by the set of views that have it. The sum of their weights stands for that set.
Fingerprint Keys::of(State& state) {
  state_ = &state;
  do {
    state.tidy();
    order();
  } while (dropGarbage(state));

  Fingerprint key;
  key.add(flagsOf(state.haunted, state.faulted));
  state.taken.forEach([&](Token token) { holders_[slotOf(token)] = 1; });
  Value weight = 0;
  for (const std::size_t index : placed_) {
    const Strand& strand = state.strands[index];
    Value digest = lore_.addressesMatter ? strand.at->exactHash : strand.at->hashModuloSymmetry;
    for (const Value pointer : strand.at->pointers) digest = digestOf(digest, nameOf(pointer));
    key.add(digest);
    key.add(Value{strand.group.get()} << 32U |
            (isNameless(lore_, strand) ? 0 : Value{strand.name().code} << 3U) |
            flagsOf(strand.ended, strand.detached, strand.faulted));
    for (const View* view : {&strand.seen, &strand.pending, &strand.fenced}) addView(*view, ++weight);
    if (!lore_.weak) addView(strand.own, ++weight);
  }
  for (const Group& group : state.groups) {
    key.add(digestOf(std::hash<decltype(group.unjoined)>{}(group.unjoined),
                     Value{group.id.get()} << 1U | flagsOf(group.gathering, false)));
    key.add(group.end == nullptr ? 0 : group.end->hashModuloSymmetry);
    addView(group.seen, ++weight);
  }
  addView(state.fenced, ++weight);
  for (const std::size_t index : reached_) key.add(digestOfContents(index));

  scratch_.clear();
  for (std::size_t i = 0; i < state.messages.size(); ++i) {
    const Message& message = state.messages[i];
    const bool follows = i > 0 && state.messages[i - 1].address == message.address;
    scratch_.push_back(
        digestOf(follows ? scratch_.back() : nameOf(message.address.bits), nameOf(message.value)) +
        flagsOf(message.attached, message.uninitialised, message.folded));
    addView(message.released, scratch_.back());
  }
  Value past = 0;
  for (std::size_t i = 0; i < state.messages.size(); ++i)
    past += digestOf(scratch_[i], holders_[slotOf(state.messages[i].token)]);
  // Two uses that the same views have are as good as one.
  scratch_.clear();
  for (Use& use : state.uses) {
    use.isNew = false;
    const Value manner = static_cast<Value>(use.kind) | (use.racy ? Value{use.origin.get()} << 8U : 0);
    scratch_.push_back(digestOf(digestOf(nameOf(use.address.bits), manner), holders_[slotOf(use.token)]));
  }
  std::ranges::sort(scratch_);
  for (std::size_t i = 0; i < scratch_.size(); ++i)
    past += i > 0 && scratch_[i - 1] == scratch_[i] ? 0 : scratch_[i];
  key.add(past);
  return key;
}

}  // namespace fencepost::states
