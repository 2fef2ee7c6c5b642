#include "native/threads.hpp"

#include "native/runtime.hpp"

namespace fencepost::native {

constinit thread_local Hot hot;

CallStack CallStack::make() { return {pointerTo<Frame>(reserve(bytes)), 1, 0}; }

ThreadId Threads::slotAfter(const VectorClock& clock) {
  // Taking over from a thread that does not happen before can hide its races, but never invents one.
  constexpr std::size_t mostRetired = 64;
  auto free = std::ranges::find_if(retired_, [&](Epoch last) { return clock.covers(last); });
  if (free == retired_.end() && (retired_.size() > mostRetired || identities_.size() == Shadow::slots))
    free = retired_.begin();
  if (free != retired_.end()) {
    const ThreadId slot = free->thread;
    retired_.erase(free);
    return slot;
  }
  if (identities_.size() == Shadow::slots)
    runtime().reporter.giveUp("more than " + std::to_string(Shadow::slots - 1) +
                              " threads are alive at once");
  return identities_.add({});
}

Thread& Threads::create(Thread* parent, Site creation) {
  VectorClock clock = parent != nullptr ? parent->clocks.clock : everything();
  Thread& thread = threads_.emplace_back();
  thread.slot = slotAfter(clock);
  thread.number = created_++;
  clock.set(shadow.latestOf(thread.slot));
  thread.clocks.clock = std::move(clock);
  tick(thread);
  constexpr std::size_t mostRemembered = 64;
  std::vector<Identity>& holders = identities_[thread.slot];
  if (holders.size() == mostRemembered) holders.erase(holders.begin());
  holders.push_back({thread.number, thread.now().epoch, parent != nullptr ? parent->number : 0, creation});
  if (parent != nullptr) tick(*parent);
  return thread;
}

void Threads::retire(const Thread& thread) { retired_.push_back(thread.now()); }

void Threads::erase(const Thread& thread) {
  threads_.remove_if([&](const Thread& each) { return &each == &thread; });
}

Thread* Threads::withHandle(pthread_t handle) {
  const auto found = std::ranges::find(threads_, handle, &Thread::handle);
  return found == threads_.end() ? nullptr : &*found;
}

Threads::Identity& Threads::identityAt(Epoch moment) {
  std::vector<Identity>& holders = identities_[moment.thread];
  const auto after = std::ranges::upper_bound(holders, moment.epoch, {}, &Identity::firstEpoch);
  return after == holders.begin() ? *after : after[-1];
}

void Threads::tick(Thread& thread) {
  if (thread.now().epoch == ~0U) runtime().reporter.giveUp("a thread has synchronised 2^32 times");
  thread.clocks.clock.increment(thread.slot);
  shadow.advance(thread.now());
  if (thread.hot != nullptr) thread.hot->stamp = Shadow::stampOf(thread.now());
}

VectorClock Threads::everything() const {
  VectorClock clock;
  for (const ThreadId slot : identities_.ids()) clock.set(shadow.latestOf(slot));
  return clock;
}

}  // namespace fencepost::native
