#include "explorer/dpor/local_states.hpp"

namespace fencepost::dpor {
namespace {

/// About the size of a core's own cache.
constexpr std::size_t budget = std::size_t{384} << 10U;
/// For the steps of a source that have one outcome. Most of its steps are such, and they are costly to
/// repeat.
constexpr std::size_t forcedBudget = std::size_t{32} << 20U;
constexpr unsigned mostChildren = 24;

Readiness readinessOf(const Step& step) {
  if (step.stops()) return step.kind == ActionKind::End ? Readiness::Ended : Readiness::Stopped;
  // Unless it races, a plain access has one outcome.
  if (step.accesses() && step.order == Order::Plain) return Readiness::Certain;
  switch (step.kind) {
    case ActionKind::Write: return Readiness::Writing;
    case ActionKind::Lock: return Readiness::Locking;
    case ActionKind::Join: return Readiness::Joining;
    case ActionKind::Choose: return Readiness::Reading;
    default: return step.reads() ? Readiness::Reading : Readiness::Certain;
  }
}

}  // namespace

LocalState& LocalStateCache::allocate(bool keep) {
  LocalState& local = (keep ? kept_ : passing_).push();
  local.kept = keep;
  local.probe.reset();
  return local;
}

LocalState& LocalStateCache::classify(LocalState& local, bool isForced) {
  local.readiness = readinessOf(local.action);
  if (const Observations::Contents* observations = local.state.observations.contents()) {
    hasObservations_ = true;
    reduced_ = reduced_ || observations->reduced;
  }
  local.location = local.action.accesses() ? &locations_.of(local.action) : nullptr;
  const ActionKind kind = local.action.kind;
  const bool hasObject =
      kind == ActionKind::Allocate || kind == ActionKind::Free || kind == ActionKind::Notify;
  local.object = hasObject ? &locations_.objectAt(local.action.address) : nullptr;
  if (local.kept)
    (isForced ? forcedBytes_ : keptBytes_) += sizeof local + local.state.registers.size() * sizeof(Value);
  return local;
}

LocalState& LocalStateCache::start(LocalState& local, const Action& fork) {
  local.action = interpreter_.start(local.state, fork);
  return classify(local, keepsForced_);
}

LocalState& LocalStateCache::forkedBy(LocalState& fork) {
  if (fork.forked != nullptr) return *fork.forked;
  LocalState& child = start(allocate(fork.kept), fork.action);
  if (fork.kept) fork.forked = &child;
  return child;
}

LocalState& LocalStateCache::run(LocalState& local, const Reply& reply) {
  const bool isForced = keepsForced_ && local.children == 0 && local.readiness != Readiness::Reading;
  const bool fits = isForced ? forcedBytes_ < forcedBudget : keptBytes_ < budget;
  LocalState& child = allocate(local.kept && local.children < mostChildren && fits);
  if (child.kept) {
    ++local.children;
    child.reply = reply;
    child.sibling = std::exchange(local.firstChild, &child);
  }
  child.written = interpreter_.written(local.state, local.action, reply.value);
  child.state = local.state;
  child.action = interpreter_.resume(child.state, local.action, reply);
  return classify(child, isForced);
}

}  // namespace fencepost::dpor
