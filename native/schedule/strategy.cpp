#include "native/schedule/strategy.hpp"

namespace fencepost::native {
namespace {

using namespace std::chrono_literals;

constexpr Duration mostAllowance = 10ms;
constexpr Duration budgetPerThread = 1ms;
constexpr Duration burst = 500us;
constexpr Duration preemptionCost = 10us;
constexpr Duration eagerStepCost = 100ns;
/// The budget grows by this part of the time that passes.
constexpr int budgetShare = 32;

}  // namespace

Strategy::Strategy(std::uint64_t seed, Random& random)
    : random_(random),
      kind_(static_cast<Kind>(seed % 3)),
      period_(kind_ == Kind::Priorities ? 4U << random.below(7) : 1U << (1 + random.below(5))),
      span_(4U << random.below(7)),
      budget_(mostAllowance) {}

std::string_view Strategy::name() const {
  return kind_ == Kind::Random ? "random" : kind_ == Kind::Priorities ? "pct" : "hold";
}

void Strategy::admit(Thread& thread) {
  thread.priority = 1 + random_.below(1U << 30U);
  budget_ += budgetPerThread;
  isEager_ = true;
}

Thread& Strategy::pick(Candidates runnable, const Thread* except) {
  Thread* best = nullptr;
  std::uint32_t seen = 0;
  for (Thread* thread : runnable) {
    if (thread == except || thread == held_) continue;
    if (best == nullptr ||
        (kind_ == Kind::Priorities ? thread->priority > best->priority : random_.oneIn(seen + 1)))
      best = thread;
    ++seen;
  }
  return best != nullptr ? *best : held_ != nullptr ? *held_ : *runnable.front();
}

Thread& Strategy::choose(Thread& self, Touch touch, Candidates runnable) {
  if (held_ != nullptr) {
    if (touch.bytes.overlaps(heldAt_.bytes) && (touch.writes || heldAt_.writes)) {
      // If the rival goes first, the held thread stays for the next one.
      if (random_.oneIn(2)) return *held_;
    }
    if (--patience_ == 0) return *held_;
  }
  if (!isEager_) return self;
  const bool acts = random_.oneIn(period_);
  if (kind_ == Kind::Random) return acts ? pick(runnable) : self;
  if (kind_ == Kind::Priorities) {
    if (acts) self.priority = --lowest_;
    return pick(runnable);
  }
  if (!acts) return self;
  if (held_ == nullptr && touch.bytes.size != 0) {
    constexpr unsigned mostPatience = 2000;
    held_ = &self;
    heldAt_ = touch;
    patience_ = mostPatience;
  }
  return pick(runnable);
}

Thread& Strategy::atStep(Thread& self, Touch touch, Candidates runnable, Duration now) {
  budget_ = std::min(mostAllowance, budget_ + (now - std::exchange(lastStep_, now)) / budgetShare);
  isEager_ = budget_ > (isEager_ ? Duration() : burst);
  Thread& next = choose(self, touch, runnable);
  if (isEager_) budget_ -= &next == &self ? eagerStepCost : preemptionCost;
  return next;
}

Thread& Strategy::atYield(Thread& self, Candidates runnable) {
  self.priority = --lowest_;
  if (isEager_) budget_ -= preemptionCost;
  // The others may all be waiting for the held thread.
  return held_ != nullptr && random_.oneIn(4) ? *held_ : pick(runnable, &self);
}

void Strategy::runs(const Thread& thread) {
  if (&thread == held_) held_ = nullptr;
}

std::int32_t Strategy::budget(bool hasRivals) {
  constexpr std::int32_t calm = 20'000;
  if (held_ != nullptr) return 0;
  return hasRivals && isEager_ ? static_cast<std::int32_t>(random_.below(span_)) : calm;
}

}  // namespace fencepost::native
