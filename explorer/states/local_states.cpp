#include "explorer/states/local_states.hpp"

#include "explorer/states/interruptions.hpp"

namespace fencepost::states {
namespace {

constexpr std::size_t mostHeldMutexes = 256;
/// A few seconds. The budget of the search does not count these.
constexpr std::uint64_t mostInstructions = 400'000'000;

template <class... Item>
std::size_t bytesIn(const std::vector<Item>&... lists) {
  return ((lists.capacity() * sizeof(Item)) + ...);
}

Value detailsOf(const Reply& reply) {
  return Value{reply.children} << 32U | Value{reply.uninitialised.code()} << 1U | (reply.succeeded ? 1U : 0U);
}

/// Takes the fields of a thread's state from `hashState`, and keeps apart what each of the three hashes
/// covers.
struct StateHasher {
  Fingerprint behaviour;
  Fingerprint names;
  Fingerprint labels;
  std::vector<Value> pointers;

  void number(Value value) { behaviour.add(value); }
  void word(Value value) {
    if (mayPoint(value)) pointers.push_back(value);
    behaviour.add(mayPoint(value) ? Address::allocated({}, 0, 0, 1, {}).bits : value);
  }
  void name(Value value) { names.add(value); }
  void label(Value value) { labels.add(value); }
};

/// Brent's method, for a loop that makes no action at all.
class LocalCycle {
 public:
  bool isClosedBy(const BasicThreadState<Value>& thread, Value clock) {
    constexpr std::uint32_t firstMark = 64;
    if (mark_ && clock == clock_ && thread == *mark_) return true;
    if (++iterations_ >= firstMark && std::has_single_bit(iterations_)) mark_ = thread, clock_ = clock;
    return false;
  }

 private:
  std::uint32_t iterations_ = 0;
  std::optional<BasicThreadState<Value>> mark_;
  Value clock_ = 0;
};

}  // namespace

const LocalStep& LocalStateCache::Cache::step(const LocalState& from, const Reply& reply) {
  const LocalStep*& slot =
      slots_[mixBits(mixBits(reply.value) + from.exactHash + detailsOf(reply)) >> (64 - bits)];
  if (slot == nullptr || slot->from != &from || slot->reply.value != reply.value ||
      detailsOf(slot->reply) != detailsOf(reply))
    slot = &shared_.step(from, reply);
  return *slot;
}

const LocalStep& LocalStateCache::start(const LocalState* fork) {
  Fingerprint key;
  key.add(fork == nullptr ? 0 : fork->exactHash);
  const std::lock_guard lock(mutex_);
  if (const auto found = steps_.find(key); found != steps_.end()) return found->second;
  BasicThreadState<Value> thread;
  domain_.seen = {};
  clock_ = now_;
  interpreter_.start(thread, fork == nullptr ? interpreter_.rootFork(0) : fork->action);
  LocalStep first;
  finish(first, thread);
  return steps_.emplace(key, std::move(first)).first->second;
}

const LocalStep& LocalStateCache::step(const LocalState& from, const Reply& reply) {
  Fingerprint key;
  for (const Value part : {from.exactHash, reply.value, detailsOf(reply)}) key.add(part);
  const std::lock_guard lock(mutex_);
  if (const auto found = steps_.find(key); found != steps_.end()) {
    FENCEPOST_ASSERT(found->second.from == &from);
    return found->second;
  }
  BasicThreadState<Value> thread = from.thread;
  domain_.seen = {};
  clock_ = from.clock;
  if (from.action.kind == ActionKind::Allocate) domain_.addObject(from.action.address);
  LocalStep next{.from = &from,
                 .reply = reply,
                 .written = interpreter_.written(thread, from.action, reply.value, domain_)};
  interpreter_.complete(thread, next.observations, from.action, reply, domain_);
  finish(next, thread);
  return steps_.emplace(key, std::move(next)).first->second;
}

const LocalState& LocalStateCache::adopt(BasicThreadState<Value> thread, const Action& action) {
  const std::lock_guard lock(mutex_);
  clock_ = now_;
  if (action.kind == ActionKind::End || (action.stops() && thread.registers.empty()))
    return intern(thread, action);
  LocalStep first;
  finish(first, thread);
  return *first.to;
}

/// Runs `thread` to its next action, and makes that the end of `step`.
void LocalStateCache::finish(LocalStep& step, BasicThreadState<Value>& thread) {
  Action action;
  Stepper<PointerTracking> stepper = interpreter_.stepper(thread, step.observations, domain_, action);
  LocalCycle cycle;
  stepper.runToAction([&](const Instruction& in) {
    if (++instructions_ > mostInstructions) throw Unsupported{"its threads compute too much"};
    if (in.opcode == Opcode::EnterLoop || in.opcode == Opcode::RepeatLoop) noteLoopHead(step, stepper, in);
    if (in.opcode == Opcode::RepeatLoop && cycle.isClosedBy(thread, clock_))
      return stepper.yield(ActionKind::Spin);
    if (in.variant == Variant::Untested && reductions_.has(Reduction::UntestedReadings))
      return stepper.define(in, 0);
    if (in.isClockAccess() && reductions_.has(Reduction::PrivateClocks))
      return accessClock(step, stepper, in);
    return stepper.execute(in);
  });
  step.seen = domain_.seen;
  clearWhatIsDead(thread, action);
  step.to = &intern(thread, action);
  bytes_ += 2 * sizeof step;
}

bool LocalStateCache::accessClock(LocalStep& step, Stepper<PointerTracking>& stepper, const Instruction& in) {
  const Value before = clock_;
  if (in.opcode == Opcode::Update) clock_ = compute(in.operation, in.type, clock_, stepper.get(in.b));
  step.advancesClock = step.advancesClock || clock_ != before;
  step.libraryReadsClock =
      step.libraryReadsClock || (in.opcode == Opcode::Load && (in.call || in.position.line == 0));
  return stepper.define(in, before);
}

void LocalStateCache::noteLoopHead(LocalStep& step, Stepper<PointerTracking>& stepper,
                                   const Instruction& in) {
  const Loop& loop = program_.loops[in.loop()];
  if (reductions_.has(Reduction::BackOff) && !loop.finite) {
    for (const Register counter : std::span(loop.carried).subspan(loop.controlRelevant + loop.retryCounters))
      stepper.at(counter) = 0;
  }
  if (in.opcode != Opcode::RepeatLoop) return;
  if (loop.isUsers) step.usersRepeat = stepper.thread.next, clock_ = now_;
  domain_.seen.repeat = stepper.thread.next;
  domain_.seen.repeatOrigin = stepper.origin();
}

void LocalStateCache::clearWhatIsDead(BasicThreadState<Value>& thread, const Action& action) {
  if (action.stops()) {
    thread.registers.clear();
    thread.callers.clear();
    thread.frame = 0;
    clock_ = now_;
    // Ended threads differ only in what they leave to their joiners, which is in the action.
    if (action.kind == ActionKind::End) thread.next = {}, thread.children = 0;
    return;
  }
  if (!reductions_.has(Reduction::DeadRegisters)) return;
  const auto keepOnly = [&](std::size_t frame, const RegisterSet& live) {
    FENCEPOST_ASSERT(frame + live.size() <= thread.registers.size());
    for (std::size_t i = 0; i < live.size(); ++i)
      thread.registers[frame + i] = live[i] ? thread.registers[frame + i] : 0;
  };
  keepOnly(thread.frame, liveRegisters_.around(thread.next).before);
  for (const Caller& caller : thread.callers) {
    const LiveRegisters::Around& live = liveRegisters_.around(caller.call);
    keepOnly(caller.frame, live.after & live.before);
  }
}

const LocalState& LocalStateCache::intern(BasicThreadState<Value>& thread, const Action& action) {
  // The state decides the action, but for what `clearWhatIsDead` has taken from a thread that has stopped.
  StateHasher hasher;
  action.kind == ActionKind::End ? hasher.word(action.value) : hasher.number(action.origin.get());
  for (const Value part : {static_cast<Value>(action.kind), Value{action.count},
                           static_cast<Value>(action.errorKind), static_cast<Value>(action.ending), clock_})
    hasher.number(part);
  hasher.label(action.address.bits);
  hashState(thread, hasher);

  LocalState local{.action = action,
                   .instruction = &program_.code[action.instruction],
                   .pointers = std::move(hasher.pointers)};
  Fingerprint print = hasher.behaviour;
  local.hashModuloSymmetry = print.high;
  for (const Value pointer : local.pointers) print.add(pointer);
  print.add(hasher.names.high);
  local.hashModuloAllocation = print.high;
  print.add(hasher.labels.low);
  print.add(hasher.labels.high);
  local.exactHash = print.high;
  if (const auto found = states_.find(print); found != states_.end()) {
    FENCEPOST_ASSERT(found->second.thread == thread);
    return found->second;
  }

  const Instruction& in = *local.instruction;
  if (action.kind == ActionKind::Update) {
    const bool adds = in.operation == Operator::Add || in.operation == Operator::Subtract;
    local.isBlindAddition = adds && !(in.result && liveRegisters_.around(thread.next).after[in.result.get()]);
    if (in.commutes())
      local.barrierSize = in.c.source ? thread.registers[thread.frame + in.c.source.get()] : in.c.constant;
  }
  if (thread.heldMutexes.size() > mostHeldMutexes) throw Unsupported{"it holds ever more locks"};
  bytes_ += 2 * sizeof local + bytesIn(local.pointers, thread.registers, thread.callers, thread.heldMutexes,
                                       thread.stackObjects, thread.threadLocals, thread.unjoinedThreads);
  // One transaction can make many local states, so the search's own check may come too late.
  if (bytes_ > limits::stateBytes) throw Unsupported{"its states take more than 2 GiB"};
  local.thread = std::move(thread);
  local.clock = clock_;
  return states_.emplace(print, std::move(local)).first->second;
}

}  // namespace fencepost::states
