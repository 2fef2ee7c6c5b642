#include "explorer/states/abstraction/widening.hpp"

namespace fencepost::states {

bool keepsRepeating(const State& state, Address location, Value value) {
  constexpr std::ptrdiff_t mostOccurrences = 13;
  return std::ranges::count(itemsAt(state.messages, location), value, &Message::value) > mostOccurrences;
}

void widen(State& state, Address location) {
  constexpr std::ptrdiff_t keptExact = 2;
  constexpr std::ptrdiff_t leastRepeats = 2;
  const auto history = itemsAt(state.messages, location);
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
      *kept++ = {.address = location,
                 .value = message->value,
                 .released = message->released,
                 .token = first->token,
                 .uninitialised = message->uninitialised,
                 .widened = true};
    }
  }
  state.messages.erase(kept, last);
}

}  // namespace fencepost::states
