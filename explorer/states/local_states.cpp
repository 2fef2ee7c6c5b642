#include "explorer/states/local_states.hpp"

#include "explorer/shard.hpp"
#include "explorer/states/abstraction/precision.hpp"

namespace fencepost::states {
namespace {

constexpr std::size_t mostHeldMutexes = 256;

template <class... Item>
std::size_t bytesIn(const std::vector<Item>&... lists) {
  return ((lists.capacity() * sizeof(Item)) + ...);
}

Value detailsOf(const Reply& reply) {
  return Value{reply.children} << 2U | (reply.succeeded ? 2U : 0U) | (reply.uninitialised ? 1U : 0U);
}

}  // namespace

const LocalStep& LocalStateCache::Cache::step(const LocalState& from, const Reply& reply) {
  const LocalStep*& slot =
      slots_[mixBits(from.exactHash + reply.value * 0x9E3779B97F4A7C15 + detailsOf(reply)) >> (64 - bits)];
  if (slot == nullptr || slot->from != &from || slot->reply.value != reply.value ||
      detailsOf(slot->reply) != detailsOf(reply))
    slot = &points_.step(from, reply);
  return *slot;
}

const LocalStep& LocalStateCache::start(const LocalState* fork) {
  Fingerprint key;
  key.add(fork == nullptr ? 0 : fork->exactHash);
  const std::lock_guard lock(mutex_);
  if (const auto found = edges_.find(key); found != edges_.end()) return found->second;
  Thread thread;
  domain_.seen = {};
  interpreter_.start(thread, fork == nullptr ? interpreter_.rootFork(0) : fork->action);
  LocalStep edge;
  finish(edge, thread);
  return edges_.emplace(key, std::move(edge)).first->second;
}

const LocalStep& LocalStateCache::step(const LocalState& from, const Reply& reply) {
  Fingerprint key;
  for (const Value part : {from.exactHash, reply.value, detailsOf(reply)}) key.add(part);
  const std::lock_guard lock(mutex_);
  if (const auto found = edges_.find(key); found != edges_.end()) return found->second;
  Thread thread = from.thread;
  domain_.seen = {};
  if (from.action.kind == ActionKind::Allocate) domain_.addObject(from.action.address);
  LocalStep edge{.from = &from,
                 .reply = reply,
                 .written = interpreter_.written(thread, from.action, reply.value, domain_)};
  interpreter_.complete(thread, from.action, reply, domain_);
  finish(edge, thread);
  return edges_.emplace(key, std::move(edge)).first->second;
}

void LocalStateCache::finish(LocalStep& edge, Thread& thread) {
  const Action action = interpreter_.run(thread, domain_);
  edge.seen = domain_.seen;
  edge.observations = std::exchange(thread.observations, {});
  forgetWhatIsDead(thread, action);
  edge.to = &intern(thread, action);
  bytes_ += 2 * sizeof edge;
}

void LocalStateCache::forgetWhatIsDead(Thread& thread, const Action& action) {
  if (action.stops()) {
    thread.registers.clear();
    thread.callers.clear();
    return;
  }
  const auto keepOnly = [&](std::size_t frame, const RegisterSet& live) {
    for (std::size_t i = 0; i < live.size(); ++i)
      thread.registers[frame + i] = live[i] ? thread.registers[frame + i] : 0;
  };
  keepOnly(thread.frame, liveRegisters_.around(thread.next).before);
  for (const Thread::Caller& caller : thread.callers) {
    const LiveRegisters::Around& live = liveRegisters_.around(caller.call);
    keepOnly(caller.frame, live.after & live.before);
  }
  if (thread.bytesDone == 0) thread.bytesRead = thread.uninitialisedBytes = 0;
}

const LocalState& LocalStateCache::intern(Thread& thread, const Action& action) {
  LocalState point{.action = action, .instruction = &program_.code[action.instruction]};
  Fingerprint print;
  const auto addWord = [&](Value word) {
    if (mayPoint(word)) point.pointers.push_back(word);
    print.add(mayPoint(word) ? Address::allocated({}, 0, 0, 1, {}).bits : word);
  };
  const auto addAll = [&](std::initializer_list<Value> numbers) {
    for (const Value number : numbers) print.add(number);
  };
  // Ended threads differ only in what they leave to their joiners.
  if (action.kind == ActionKind::End) {
    addWord(action.value);
  } else {
    addAll({thread.next.get(), thread.children, static_cast<Value>(thread.stage), thread.candidate,
            thread.bytesDone, thread.uninitialisedBytes, thread.bytesRead, action.origin.get()});
  }
  addAll({static_cast<Value>(action.kind), action.count, static_cast<Value>(action.errorKind),
          thread.callers.size(), thread.heldMutexes.size(), thread.stackObjects.size(),
          thread.unjoinedThreads.size()});
  for (const Value word : thread.registers) addWord(word);
  for (const Thread::Caller& caller : thread.callers) addAll({caller.call.get(), caller.stackObjects});
  for (const HeldMutex& held : thread.heldMutexes)
    addWord(held.address.bits), print.add((held.strict ? 1U : 0U) | (held.exclusive ? 2U : 0U));
  for (const Address local : thread.stackObjects) addWord(local.bits);
  for (const Address local : thread.threadLocals) addWord(local.bits);
  for (const ThreadName unjoined : thread.unjoinedThreads) print.add(unjoined.code);
  point.hashModuloSymmetry = print.high;
  for (const Value pointer : point.pointers) print.add(pointer);
  print.add(thread.name.code);
  point.hashModuloAllocation = print.high;
  addAll({thread.smallObjects, thread.largeObjects, thread.function.get(), thread.fork.get(),
          thread.thrown.get(), action.address.bits});
  point.exactHash = print.high;
  if (const auto found = points_.find(print); found != points_.end()) return found->second;

  const Instruction& in = *point.instruction;
  if (action.kind == ActionKind::Update) {
    const bool adds = in.operation == Operator::Add || in.operation == Operator::Subtract;
    point.isBlindAddition = adds && !(in.result && liveRegisters_.around(thread.next).after[in.result.get()]);
    if (in.meets)
      point.meetingSize = in.c.source ? thread.registers[thread.frame + in.c.source.get()] : in.c.constant;
  }
  if (thread.heldMutexes.size() > mostHeldMutexes) throw Unfit{"it holds ever more locks"};
  bytes_ += 2 * sizeof point + bytesIn(point.pointers, thread.registers, thread.callers, thread.heldMutexes,
                                       thread.stackObjects, thread.threadLocals, thread.unjoinedThreads,
                                       thread.ownWrites, thread.unpublished);
  // One turn can make many points, so the search's own check may come too late.
  if (bytes_ > limits::stateBytes) throw Unfit{"its states take more than 2 GiB"};
  point.thread = std::move(thread);
  return points_.emplace(print, std::move(point)).first->second;
}

}  // namespace fencepost::states
