#include "explorer/states/semantics/state.hpp"

#include "base/invariant.hpp"
#include "explorer/states/interruptions.hpp"

namespace fencepost::states {
namespace {

/// Keeps, of each location, the messages from the last that is in `common`.
void dropOldMessages(std::vector<Message>& messages, const View& common) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < messages.size(); ++i) {
    const bool isLast = i + 1 == messages.size() || messages[i + 1].address != messages[i].address;
    std::size_t next = i + 1;
    while (!isLast && messages[i].widened && messages[next].widened &&
           messages[next].token == messages[i].token)
      ++next;
    if (!isLast && common.contains(messages[next].token)) continue;
    Message& message = messages[kept++] = messages[i];
    if (!common.contains(message.token)) continue;
    message.token = Token::None;
    message.attached = false;
  }
  messages.resize(kept);
}

/// Does it have, with each message, those before it in `mo`?
bool isDownwardClosed(const View& view, const std::vector<Message>& messages) {
  return std::ranges::adjacent_find(messages, [&](const Message& earlier, const Message& later) {
           return earlier.address == later.address && view.contains(later.token) &&
                  !view.contains(earlier.token);
         }) == messages.end();
}

}  // namespace

const SymmetryGroup* State::groupOf(ThreadName name) const {
  const auto found = std::ranges::find_if(
      groups, [&](const SymmetryGroup& group) { return !name.isDeep() && group.unjoined[name.code]; });
  return found == groups.end() ? nullptr : &*found;
}

ThreadSlot State::slotOf(ThreadName name) const {
  const auto found = std::ranges::find(threads, name, &ThreadState::name);
  return found == threads.end() ? ThreadSlot{}
                                : ThreadSlot(static_cast<std::size_t>(found - threads.begin()));
}

bool State::awaitsOthers(const ThreadState& self) const {
  if (self.action().kind != ActionKind::Join) return false;
  if (const SymmetryGroup* group = groupOf(self.action().thread)) return hasMembers(group->id);
  const ThreadSlot other = slotOf(self.action().thread);
  return other && !threads[other].ended;
}

std::vector<Address> State::privateFrom(std::vector<Value> values) const {
  std::vector<Address> reached;
  while (!values.empty()) {
    const Object* object = memory.target(values.back());
    values.pop_back();
    if (object == nullptr || object->published || std::ranges::count(reached, object->address) != 0) continue;
    reached.push_back(object->address);
    for (const Cell& link : object->links()) values.push_back(link.value);
    for (const Message& message : itemsIn(messages, *object)) values.push_back(message.value);
  }
  return reached;
}

Token State::newToken() {
  const Token token = liveTokens.firstMissing();
  if (token == Token::None) throw Unsupported{"too much of the past matters"};
  liveTokens.add(token);
  return token;
}

void State::collectGarbage() {
  // A thread that waits at a join will acquire the view of a thread that is counted here.
  View common = View::all();
  for (const ThreadState& self : threads) {
    if (!self.action().stops() && !awaitsOthers(self)) common &= self.cur;
  }
  dropOldMessages(messages, common);
  // But the main thread acquires a group's view only at the last join, and may make accesses before that.
  std::erase_if(records, [&](const AccessRecord& record) {
    return common.contains(record.token) &&
           (!record.betweenJoins || threads[mainSlot].cur.contains(record.token));
  });
  liveTokens = {};
  for (const Message& message : messages) liveTokens.add(message.token);
  for (const AccessRecord& record : records) liveTokens.add(record.token);
  for (ThreadState& self : threads) {
    self.cur &= liveTokens;
    self.acq &= liveTokens & ~self.cur;
    self.rel &= liveTokens;
    self.own &= liveTokens;
    if (!liveTokens.contains(self.epoch)) self.epoch = Token::None;
  }
  for (SymmetryGroup& group : groups) group.cur &= liveTokens;
  scView &= liveTokens;
  // A sole message that is in every view and releases nothing says no more than `memory` does.
  std::size_t kept = 0;
  for (std::size_t i = 0; i < messages.size(); ++i) {
    messages[i].released &= liveTokens;
    const bool hasLater = i + 1 < messages.size() && messages[i + 1].address == messages[i].address;
    if (hasLater || messages[i].token != Token::None || !messages[i].released.empty())
      messages[kept++] = messages[i];
  }
  messages.resize(kept);
}

void State::checkInvariants() const {
  if constexpr (!checksInvariants) return;
  const auto place = [](const auto& item) { return placeOf(item.address); };
  const auto isValid = [&](const View& view) {
    return view.isIn(liveTokens) && isDownwardClosed(view, messages);
  };
  FENCEPOST_ASSERT(std::ranges::is_sorted(messages, {}, place));
  FENCEPOST_ASSERT(std::ranges::is_sorted(records, {}, place));
  FENCEPOST_ASSERT(std::ranges::is_sorted(threads, {}, &ThreadState::name));
  FENCEPOST_ASSERT(isValid(scView));
  for (const ThreadState& self : threads) {
    FENCEPOST_ASSERT(isValid(self.cur) && isValid(self.rel) && isValid(self.cur | self.acq));
    FENCEPOST_ASSERT(self.rel.isIn(self.cur) && self.own.isIn(self.cur) && self.own.contains(self.epoch));
    // An epoch ends when it is released, so no other thread has a current one.
    FENCEPOST_ASSERT(self.epoch == Token::None || std::ranges::all_of(threads, [&](const ThreadState& other) {
                       return &other == &self || !other.cur.contains(self.epoch);
                     }));
  }
  for (const SymmetryGroup& group : groups) FENCEPOST_ASSERT(isValid(group.cur) && group.unjoined.any());
  for (const AccessRecord& record : records)
    FENCEPOST_ASSERT(record.token != Token::None && liveTokens.contains(record.token));
  for (const Message& message : messages) {
    FENCEPOST_ASSERT(liveTokens.contains(message.token) && isValid(message.released));
    if (&message != &messages.back() && (&message)[1].address == message.address) continue;
    const Object* object = memory.find(objectOf(message.address));
    const Cell* latest = object == nullptr ? nullptr : object->find(message.address);
    FENCEPOST_ASSERT(!message.widened && latest != nullptr && latest->value == message.value);
  }
}

std::size_t State::bytes() const {
  return 2 * sizeof(State) + threads.size() * sizeof(ThreadState) + groups.size() * sizeof(SymmetryGroup) +
         messages.size() * sizeof(Message) + records.size() * sizeof(AccessRecord) + memory.bytes();
}

}  // namespace fencepost::states
