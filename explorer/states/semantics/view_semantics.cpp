#include "explorer/states/semantics/view_semantics.hpp"

#include "explorer/states/interruptions.hpp"

namespace fencepost::states {
namespace {

Message messageOf(const Cell& cell) {
  return {.address = cell.address, .value = cell.value, .uninitialised = cell.uninitialised};
}

}  // namespace

void ViewSemantics::read(Address location, Age source, Order order, bool keepsAcq) {
  FENCEPOST_ASSERT(countOf(source) < History(state_, location).visibleTo(self_.cur));
  const auto history = itemsAt(state_.messages, location);
  if (history.empty()) return;
  const auto message = history.end() - 1 - static_cast<std::ptrdiff_t>(source);
  for (auto earlier = history.begin(); earlier <= message; ++earlier) self_.cur.add(earlier->token);
  if (acquires(order)) {
    self_.cur |= message->released;
  } else if (order != Order::Plain && keepsAcq) {
    self_.acq |= message->released;
  }
}

bool ViewSemantics::writeToHistory(const Write& write, const Cell& latest, bool mergesUpdates) {
  FENCEPOST_ASSERT(History(state_, latest.address).isOpenAfter(write.after));
  auto history = itemsAt(state_.messages, latest.address);
  if (history.empty()) {
    state_.messages.insert(history.begin(), messageOf(latest));
    history = itemsAt(state_.messages, latest.address);
  }
  const bool isLast = write.after == Age::Latest;
  const auto next = history.end() - static_cast<std::ptrdiff_t>(write.after);
  const Message& previous = next[-1];
  if (previous.widened || (!isLast && next->widened))
    throw Unsupported{"a loop keeps storing where another thread stores too"};
  View earlier;
  for (auto each = history.begin(); each != next; ++each) earlier.add(each->token);
  self_.cur |= earlier;

  Message message = messageOf(write.cell);
  message.attached = write.isAttached;
  if (write.isUpdate) message.released = previous.released;  // It continues the release sequence.
  const View released = release(write.order);
  if (mergesUpdates && write.isUpdate && message.value == previous.value && !previous.uninitialised &&
      released.isIn(message.released | earlier))
    return false;
  message.released |= released;
  self_.cur.add(message.token = state_.newToken());
  if (!isLast) addToViewsWith(next->token, message.token);
  state_.messages.insert(next, message);
  state_.writeDigest += mixBits(latest.address.bits + 1);
  if (isLast) setLatest(write.cell, latest);
  return true;
}

void ViewSemantics::writeLatestOnly(const Write& write, const Cell& latest) {
  FENCEPOST_ASSERT(write.after == Age::Latest);
  const auto history = itemsAt(state_.messages, latest.address);
  Message message = messageOf(write.cell);
  if (write.isUpdate && !history.empty()) message.released = history.end()[-1].released;
  message.released |= release(write.order);
  const auto place = state_.messages.erase(history.begin(), history.end());
  if (!message.released.empty()) state_.messages.insert(place, message);
  // A store ends the release sequence, which is a change even if the value stays.
  if (!write.isAttached) ++state_.writeDigest;
  setLatest(write.cell, latest);
}

void ViewSemantics::writeOrdered(const Write& write, const Cell& latest) {
  FENCEPOST_ASSERT(write.after == Age::Latest);
  const auto history = itemsAt(state_.messages, latest.address);
  state_.messages.erase(history.begin(), history.end());
  setLatest(write.cell, latest);
}

void ViewSemantics::seqCstFence() {
  self_.cur |= state_.scView;
  for (const Message& message : state_.messages) {
    if (self_.cur.contains(message.token)) state_.scView.add(message.token);
  }
}

void ViewSemantics::setLatest(const Cell& cell, const Cell& latest) {
  if (cell.value == latest.value && cell.uninitialised == latest.uninitialised) return;
  state_.writeDigest += contentDigestOf(cell) - contentDigestOf(latest);
  state_.memory.edit(objectOf(cell.address)).put(cell);
}

/// Keeps views downward closed when a message is inserted before `later`.
void ViewSemantics::addToViewsWith(Token later, Token added) {
  FENCEPOST_ASSERT(later != Token::None);
  const auto patch = [&](View& view) {
    if (view.contains(later)) view.add(added);
  };
  for (ThreadState& other : state_.threads) patch(other.cur), patch(other.acq), patch(other.rel);
  for (SymmetryGroup& group : state_.groups) patch(group.cur);
  patch(state_.scView);
  for (Message& other : state_.messages) patch(other.released);
}

}  // namespace fencepost::states
