#include <deque>
#include <map>
#include <unordered_map>

#include <boost/container/flat_map.hpp>

#include "base/hash.hpp"
#include "oracles.hpp"
#include "plain_thread.hpp"

namespace fencepost::test {
namespace {

struct WholeHasher {
  Fingerprint print;
  void number(Value value) { print.add(value); }
  void word(Value value) { print.add(value); }
  void name(Value value) { print.add(value); }
  void label(Value value) { print.add(value); }
};

/// Each state of a thread is kept once, with the steps from it.
struct Local {
  PlainThread thread;
  std::map<std::pair<Value, bool>, Local*> next;
};

struct World {
  std::vector<Local*> threads;
  boost::container::flat_map<Address, Value> memory;  ///< Only what differs from the initial value.
  std::uint64_t detached = 0;
};

class Interleaver {
 public:
  explicit Interleaver(const Program& program) : program_(program) {}

  std::optional<Findings> run(std::size_t mostStates) {
    numberOf({.threads = {intern(PlainThread(program_, nullptr))}});
    for (current_ = 0; !waiting_.empty(); ++current_, waiting_.pop_front()) {
      if (numbers_.size() > mostStates) return std::nullopt;
      const World world = waiting_.front();
      if (hasEnded(world)) ends_.push_back(current_);
      for (std::size_t i = 0; i < world.threads.size(); ++i) step(world, i);
    }
    std::vector<bool> canEnd(numbers_.size());
    while (!ends_.empty()) {
      const std::size_t state = ends_.back();
      ends_.pop_back();
      if (!canEnd[state]) ends_.insert(ends_.end(), fairSources_[state].begin(), fairSources_[state].end());
      canEnd[state] = true;
    }
    found_.hangs = std::ranges::count(canEnd, false) != 0;
    return found_;
  }

 private:
  bool hasEnded(const World& world) {
    bool stops = false;
    bool allEnd = true;
    for (const Local* local : world.threads) {
      const PlainThread& thread = local->thread;
      if (thread.action.kind == ActionKind::Fail) found_.failures.insert(thread.line());
      // A thread that is cut is in a loop that makes no action, and never ends.
      stops = stops || thread.action.kind == ActionKind::Fail;
      allEnd = allEnd && (thread.action.kind == ActionKind::End ||
                          (world.detached >> thread.state.name.code & 1U) != 0);
    }
    return stops || allEnd || world.threads.front()->thread.action.ending == Ending::Process;
  }

  void step(const World& world, std::size_t i) {
    const PlainThread& thread = world.threads[i]->thread;
    const Action& action = thread.action;
    if (action.stops()) return;
    if (action.reads()) {
      const auto cell = world.memory.find(action.address);
      const Value value = cell != world.memory.end() ? cell->second : initial(action);
      const bool matches = action.kind < ActionKind::CompareExchange || value == action.expected;
      if (matches || action.kind != ActionKind::Lock) take(world, i, {value, matches}, true);
      if (matches && action.weak) take(world, i, {value, false}, false);
    } else if (action.kind == ActionKind::Choose) {
      for (Value value = 0; value < action.count; ++value)
        take(world, i, {value}, !thread.instruction().isSpurious(value));
    } else if (action.kind == ActionKind::Join) {
      const Action& end = world.threads.at(action.thread.code)->thread.action;
      if (end.kind == ActionKind::End) take(world, i, {end.value}, true);
    } else {
      take(world, i, {}, true);
    }
  }

  void take(World world, std::size_t i, const Reply& reply, bool isFair) {
    Local& local = *world.threads[i];
    const Action& action = local.thread.action;
    // Only a delay moves the clock here, or else a time-out would never lead back to a state.
    const bool passesLittleTime =
        local.thread.instruction().isClockAccess() && action.value != Assumptions::longDelay;
    if (action.accesses() && action.kind != ActionKind::Read && reply.succeeded && !passesLittleTime) {
      const Value value = local.thread.written(reply.value);
      value == initial(action) ? void(world.memory.erase(action.address))
                               : void(world.memory[action.address] = value);
    }
    if (action.kind == ActionKind::Fork) world.threads.push_back(intern(PlainThread(program_, &action)));
    if (action.kind == ActionKind::Detach) world.detached |= std::uint64_t{1} << action.thread.code;
    Local*& next = local.next[{reply.value, reply.succeeded}];
    if (next == nullptr) {
      PlainThread after = local.thread;
      after.resume(reply);
      next = intern(after);
    }
    world.threads[i] = next;
    const std::size_t to = numberOf(std::move(world));
    if (isFair) fairSources_[to].push_back(current_);
  }

  Value initial(const Action& access) const { return program_.initialValue(access.address, access.width); }

  Local* intern(const PlainThread& thread) {
    WholeHasher hasher;
    hashState(thread.state, hasher);
    return &locals_.try_emplace(hasher.print, Local{thread, {}}).first->second;
  }

  std::size_t numberOf(World world) {
    Fingerprint print;
    print.add(world.detached);
    for (const Local* local : world.threads) print.add(std::bit_cast<std::uintptr_t>(local));
    for (const auto& [address, value] : world.memory) print.add(address.bits), print.add(value);
    const auto [entry, isNew] = numbers_.try_emplace(print, numbers_.size());
    if (isNew) waiting_.push_back(std::move(world)), fairSources_.emplace_back();
    return entry->second;
  }

  const Program& program_;
  std::unordered_map<Fingerprint, Local, Fingerprint::Hash> locals_;
  std::unordered_map<Fingerprint, std::size_t, Fingerprint::Hash> numbers_;
  std::deque<World> waiting_;
  std::vector<std::vector<std::size_t>> fairSources_;
  std::vector<std::size_t> ends_;
  std::size_t current_ = 0;
  Findings found_;
};

}  // namespace

std::optional<Findings> everyInterleaving(const Program& program, std::size_t mostStates) {
  return Interleaver(program).run(mostStates);
}

}  // namespace fencepost::test
