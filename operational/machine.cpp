#include "operational/machine.hpp"

#include <algorithm>
#include <map>

#include "base/invariant.hpp"
#include "core-lang/execution/mixed_sizes.hpp"
#include "operational/rules.hpp"

namespace fencepost {
namespace {

template <class T>
T& edit(std::shared_ptr<T>& shared) {
  if (shared.use_count() > 1) shared = std::make_shared<T>(*shared);
  return *shared;
}

void add(Fingerprint& print, Epoch moment) {
  print.add(std::uint64_t{moment.thread.get()} << 32U | moment.epoch);
}

void add(Fingerprint& print, const VectorClock& clock) {
  clock.forEach([&](Epoch moment) { add(print, moment); });
  print.add(0);
}

}  // namespace

Machine::Machine(const Program& program, const Settings& settings)
    : program_(&program), settings_(&settings), interpreter_(program, settings.threads) {
  for (std::uint32_t i = 0; i < program.roots.size(); ++i) spawn(interpreter_.rootFork(i), {});
}

ThreadId Machine::spawn(const Action& fork, VectorClock clock) {
  const ThreadId id = threads_.add(std::make_shared<ThreadState>());
  ThreadState& child = *threads_[id];
  child.action = interpreter_.start(child.code, fork);
  child.clocks.clock = std::move(clock);
  child.clocks.clock.increment(id);
  child.history.add(std::uint64_t{fork.thread.code} << 32U | id.get());
  return id;
}

std::optional<LocationId> Machine::find(const Step& access) const {
  const Extent wanted{access.address, access.width};
  for (const LocationId id : locations()) {
    if (location(id).extent == wanted) return id;
  }
  for (const LocationId id : locations()) {
    if (location(id).extent.overlaps(wanted))
      requireBoundaries(*settings_->threads.assumptions, location(id).extent, access);
  }
  return std::nullopt;
}

std::optional<Value> Machine::overlaidValue(const Step& read, const StoreElement& element) const {
  if (settings_->threads.assumptions->boundaries.empty()) return std::nullopt;
  const Extent own{read.address, read.width};
  std::map<StepId, LocationId> later;
  for (const LocationId id : locations()) {
    const StepId last = location(id).atomic.buffer.back().step;
    if (location(id).extent != own && location(id).extent.overlaps(own) && last &&
        (!element.step || last > element.step))
      later.emplace(last, id);
  }
  if (later.empty()) return std::nullopt;
  Value value = element.value;
  for (const auto& [step, id] : later)
    value = overlaid(*program_, own, value, location(id).extent, location(id).atomic.buffer.back().value);
  return value;
}

LocationId Machine::open(const Step& access) {
  if (const std::optional<LocationId> id = find(access)) return *id;
  auto fresh = std::make_shared<LocationState>();
  fresh->extent = {access.address, access.width};
  fresh->atomic.buffer.push_back({.value = program_->initialValue(access.address, access.width)});
  fresh->uninitialised = program_->indeterminateAtFirst(access.address);
  fresh->history.add(access.address.bits);
  return locations_.add(std::move(fresh));
}

std::optional<ThreadId> Machine::endedThread(ThreadName name) const {
  for (const ThreadId id : threads()) {
    if (thread(id).code.name == name && thread(id).action.kind == ActionKind::End) return id;
  }
  return std::nullopt;
}

std::vector<Move> Machine::movesOf(ThreadId id) const {
  const Action& action = thread(id).action;
  std::vector<Move> moves;
  if (action.stops() || (action.kind == ActionKind::Join && !endedThread(action.thread))) return moves;
  if (!action.reads()) {
    for (std::size_t i = 0; i < (action.kind == ActionKind::Choose ? action.count : 1); ++i)
      moves.push_back({id, i});
    return moves;
  }
  const std::optional<LocationId> known = find(action);
  AtomicLocation untouched;
  if (!known) untouched.buffer.push_back({.value = program_->initialValue(action.address, action.width)});
  const AtomicLocation& atomic = known ? location(*known).atomic : untouched;
  const auto isExpected = [&](const StoreElement& element) {
    return overlaidValue(action, element).value_or(element.value) == action.expected;
  };
  const bool compares = action.kind == ActionKind::CompareExchange;
  if (compares || (action.kind == ActionKind::Read && action.order != Order::Plain)) {
    std::vector<std::size_t> readable = readsFromSet(atomic, compares ? action.failureOrder : action.order,
                                                     thread(id).clocks, seqCst_, settings_->rules);
    std::ranges::reverse(readable);
    for (const std::size_t element : readable) {
      if (!compares || action.weak || !isExpected(atomic.buffer[element]))
        moves.push_back({id, element, !compares});
    }
    if (!compares) return moves;
  }
  if (action.kind < ActionKind::CompareExchange || isExpected(atomic.buffer.back()))
    moves.push_back({id, atomic.buffer.size() - 1});
  return moves;
}

TraceStep Machine::step(const Move& move) {
  ThreadState& self = edit(threads_[move.thread]);
  FENCEPOST_ASSERT(!self.action.stops());
  TraceStep step{.thread = move.thread, .action = self.action, .succeeded = move.succeeds};
  Reply reply;
  if (self.action.accesses()) {
    access(self, move, step);
    reply = {.value = step.read,
             .succeeded = move.succeeds,
             .uninitialised = step.overlaid ? IndeterminateBits() : location(step.location).uninitialised};
  } else {
    step.read = move.element;
    reply = manage(self, step);
  }
  step.clock = self.clocks.clock;
  self.history.add(2 * step.read + (move.succeeds ? 1 : 0));
  add(self.history, self.clocks.clock);
  self.clocks.clock.increment(move.thread);
  self.action = interpreter_.resume(self.code, self.action, reply);
  nextStep_ = nextStep_.next();
  return step;
}

void Machine::access(ThreadState& self, const Move& move, TraceStep& step) {
  const Action& action = self.action;
  const Actor actor{move.thread, self.clocks, seqCst_, settings_->rules};
  step.location = open(action);
  LocationState& place = edit(locations_[step.location]);
  std::vector<StoreElement>& buffer = place.atomic.buffer;
  if (action.reads()) {
    step.source = buffer[move.element].step;
    const std::optional<Value> covered = overlaidValue(action, buffer[move.element]);
    step.overlaid = covered.has_value();
    step.read = covered.value_or(buffer[move.element].value);
    step.stale = move.element + 1 != buffer.size();
    step.spurious = !move.succeeds && step.read == action.expected;
    add(self.history, buffer[move.element].stored);
  }
  if (step.writes()) {
    step.written = interpreter_.written(self.code, action, step.read);
    (action.reads() ? readModifyWrite : store)(actor, place.atomic, action.order, step.written, nextStep_);
    add(place.history, actor.now());
    place.uninitialised = action.uninitialised;
    if (buffer.size() > settings_->bufferSize) buffer.erase(buffer.begin());
  } else if (action.order != Order::Plain) {
    load(actor, place.atomic, move.element, move.succeeds ? action.order : action.failureOrder);
  }
  add(self.history, self.clocks.acquireFence);
  step.races = place.accesses.record({actor.now(), nextStep_, step.writes(), action.order == Order::Plain},
                                     self.clocks.clock);
}

Reply Machine::manage(ThreadState& self, TraceStep& step) {
  const Action& action = self.action;
  if (action.kind == ActionKind::Fence)
    fence({step.thread, self.clocks, seqCst_, settings_->rules}, action.order);
  if (action.kind == ActionKind::Fork) step.peer = spawn(action, self.clocks.clock);
  if (action.kind != ActionKind::Join) return {.value = step.read};
  step.peer = endedThread(action.thread).value_or(step.thread);
  const ThreadState& joined = thread(step.peer);
  self.clocks.clock.join(joined.clocks.clock);
  return {.value = joined.action.value, .children = joined.action.count};
}

void Machine::retry(ThreadId id) {
  ThreadState& self = edit(threads_[id]);
  self.action = interpreter_.resume(self.code, self.action, {});
}

Fingerprint Machine::fingerprint() const {
  Fingerprint sum;
  for (const auto& thread : threads_) {
    Fingerprint print = thread->history;
    // These record the order of seq_cst events, which matters only to a thread's future loads. $R does
    // not matter at all, since a load joins the global $F into it first.
    if (!thread->action.stops()) {
      add(print, thread->clocks.seenFences);
      add(print, thread->clocks.seenWrites);
    }
    sum += print;
  }
  for (const auto& location : locations_) sum += location->history;
  return sum;
}

}  // namespace fencepost
