#include "explorer/states/semantics/state.hpp"

namespace fencepost::states {
namespace {

/// Keeps, of each location, the messages from the last that all know.
void dropOldMessages(std::vector<Message>& messages, const View& common) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < messages.size(); ++i) {
    const bool isLast = i + 1 == messages.size() || messages[i + 1].address != messages[i].address;
    std::size_t next = i + 1;
    while (!isLast && messages[i].widened && messages[next].widened &&
           messages[next].token == messages[i].token)
      ++next;
    if (!isLast && common.knows(messages[next].token)) continue;
    Message& message = messages[kept++] = messages[i];
    if (!common.knows(message.token)) continue;
    message.token = Token::None;
    message.attached = false;
  }
  messages.resize(kept);
}

}  // namespace

const SymmetryGroup* State::groupOf(ThreadName name) const {
  const auto found = std::ranges::find_if(
      groups, [&](const SymmetryGroup& group) { return !name.isDeep() && group.unjoined[name.code]; });
  return found == groups.end() ? nullptr : &*found;
}

const ThreadState* State::threadNamed(ThreadName name) const {
  const auto found = std::ranges::find(threads, name, &ThreadState::name);
  return found == threads.end() ? nullptr : &*found;
}

bool State::awaitsOthers(const ThreadState& self) const {
  if (self.action().kind != ActionKind::Join) return false;
  if (const SymmetryGroup* group = groupOf(self.action().thread)) return hasMembers(group->id);
  const ThreadState* other = threadNamed(self.action().thread);
  return other != nullptr && !other->ended;
}

void State::widen(Address location) {
  constexpr std::ptrdiff_t keptExact = 2;
  constexpr std::ptrdiff_t leastRepeats = 2;
  const auto history = itemsAt(messages, location);
  if (history.end() - history.begin() <= keptExact + 1) return;
  const auto last = history.end() - keptExact;
  const auto isLike = [&](const Message& message) {
    return message.value == last[-1].value && message.uninitialised == last[-1].uninitialised;
  };
  auto first = std::find_if(history.begin() + 1, last, isLike);
  first = std::min(
      first, std::find_if(history.begin(), last, [](const Message& message) { return message.widened; }));
  if (!first->widened && std::count_if(first, last, isLike) < leastRepeats) return;
  auto kept = first;
  for (auto message = first; message != last; ++message) {
    const auto same = std::find_if(first, kept, [&](const Message& each) {
      return each.value == message->value && each.uninitialised == message->uninitialised;
    });
    if (same != kept) {
      same->released &= message->released;
    } else {
      *kept++ = {location, message->value, message->released, first->token, false, message->uninitialised,
                 true};
    }
  }
  messages.erase(kept, last);
}

Token State::newToken() {
  const Token token = taken.firstMissing();
  if (token == Token::None) throw Unfit{"too much of the past matters"};
  taken.add(token);
  return token;
}

void State::collectGarbage() {
  // A thread that waits at a join will know all that the other one does.
  View common = View::all();
  for (const ThreadState& self : threads) {
    if (!self.action().stops() && !awaitsOthers(self)) common &= self.cur;
  }
  dropOldMessages(messages, common);
  std::erase_if(records, [&](const AccessRecord& record) {
    return common.knows(record.token) && (!record.betweenJoins || threads.front().cur.knows(record.token));
  });
  taken = {};
  for (const Message& message : messages) taken.add(message.token);
  for (const AccessRecord& record : records) taken.add(record.token);
  for (ThreadState& self : threads) {
    self.cur &= taken;
    self.acq &= taken & ~self.cur;
    self.rel &= taken;
    self.own &= taken;
    if (!taken.knows(self.epoch)) self.epoch = Token::None;
  }
  for (SymmetryGroup& group : groups) group.cur &= taken;
  scView &= taken;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < messages.size(); ++i) {
    messages[i].released &= taken;
    const bool hasLater = i + 1 < messages.size() && messages[i + 1].address == messages[i].address;
    if (hasLater || messages[i].token != Token::None || !messages[i].released.empty())
      messages[kept++] = messages[i];
  }
  messages.resize(kept);
}

std::size_t State::bytes() const {
  return 2 * sizeof(State) + threads.size() * sizeof(ThreadState) + groups.size() * sizeof(SymmetryGroup) +
         messages.size() * sizeof(Message) + records.size() * sizeof(AccessRecord) + memory.bytes();
}

}  // namespace fencepost::states
