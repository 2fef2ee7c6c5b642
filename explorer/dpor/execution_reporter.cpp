#include "explorer/dpor/execution_reporter.hpp"

#include "axiomatic/consistency_check.hpp"
#include "core-lang/execution/lifetimes.hpp"

namespace fencepost::dpor {

ExecutionReporter::ExecutionReporter(const Program& program, const SearchOptions& options, Graph& graph,
                                     Consistency& consistency, ResultCollector& collector,
                                     std::function<SearchPath()> path)
    : program_(program),
      options_(options),
      graph_(graph),
      consistency_(consistency),
      collector_(collector),
      path_(std::move(path)),
      hasObservations_(program.usesLibraries()),
      state_(program.condition.observables.size()) {
  for (const Observable& observable : program.condition.observables) {
    const auto root = std::ranges::find(program.roots, observable.thread);
    probes_.push_back(
        {observable.thread,
         root == program.roots.end() ? std::nullopt
                                     : std::optional(static_cast<ThreadIndex>(root - program.roots.begin())),
         observable.holder, observable.thread ? nullptr : &graph.locations().at({observable.address, 1})});
  }
}

void ExecutionReporter::record() {
  const bool finished = (graph_.threads() & ~graph_.threadsThatAre(Readiness::Ended)).empty();
  if (finished) {
    observe(
        program_.condition, state_, [&](ObservableId id) { return inRegister(probes_[id]); },
        [&](ObservableId id) { return probes_[id].location->mo.back()->value; });
  }
  const bool exact = graph_.hbIsExact();
  if (!exact && !sequences_.areCoherent(graph_)) return;
  // More happens-before adds no race, and nothing to a seq_cst order that an interleaving does not have.
  const bool isAllowed = exact || (finished && (graph_.seqCstEvents() < 2 || consistency_.isInterleaving()));
  if (graph_.hasSuspects() || !isAllowed || options_.visitor || (hasObservations_ && !recordObservations()))
    return recordInFull(finished, exact);
  if (finished) {
    collector_.count(state_, [&] { return consistency_.isInterleaving(); });
  } else if (!recordUnfinished()) {
    recordInFull(false, true);
  }
}

void ExecutionReporter::recordPrefix() {
  if (graph_.hasSuspects() || !graph_.threadsThatAre(Readiness::Stopped).empty())
    recordInFull(false, graph_.hbIsExact(), true);
}

bool ExecutionReporter::recordAhead(const LocalState& end) {
  if (!state_.empty()) return false;
  if (graph_.localStates().hasObservations()) {
    for (const ThreadIndex slot : graph_.threads()) {
      const Observations& observations = graph_.thread(slot).at->state.observations;
      if (observations.contents() != nullptr && !observations.contents()->comparisons.empty()) return false;
      collector_.addObservations(observations);
    }
    collector_.addObservations(end.state.observations);
  }
  collector_.count(state_, [&] { return consistency_.isInterleaving(); });
  return true;
}

inline Value ExecutionReporter::inRegister(const Probe& probe) const {
  if (probe.root) return graph_.thread(*probe.root).at->state.registers[probe.holder.get()];
  Value value = 0;
  for (const ThreadIndex slot : graph_.threads()) {
    const Thread& thread = graph_.thread(slot).at->state;
    if (thread.function == probe.thread) value = thread.registers[probe.holder.get()];
  }
  return value;
}

/// Takes what the threads have noted. False if some comparison may lead to a reuse that is not known yet.
bool ExecutionReporter::recordObservations() {
  const auto mayReuse = [&](Address freed, Address fresh) {
    const Object& older = graph_.locations().objectAt(freed);
    if (older.frees == 0) return false;
    const EventNode* newer = graph_.locations().objectAt(fresh).allocation;
    if (older.free == nullptr || newer == nullptr) return true;
    return !newer->isIn(older.free->porf) && !collector_.knows({fresh, freed});
  };
  for (const ThreadIndex slot : graph_.threads()) {
    const Observations& observations = graph_.thread(slot).at->state.observations;
    if (observations.contents() == nullptr) continue;
    collector_.addObservations(observations);
    for (const auto& [a, b] : observations.contents()->comparisons) {
      if (mayReuse(a, b) || mayReuse(b, a)) return false;
    }
  }
  return true;
}

/// True only if the thread's last iteration clearly missed a write, so that this is no hang.
bool ExecutionReporter::mayWake(ThreadIndex spinner) const {
  const EventNode* node = graph_.thread(spinner).last;
  for (std::uint32_t left = graph_.thread(spinner).at->action.count; left > 0;
       --left, node = node->previous) {
    const Instruction& in = program_.code[node->before->action.instruction];
    if (node->kind == EventKind::Choice &&
        (in.isSpurious(node->value) || (in.opcode == Opcode::Delay && node->value == 0)))
      return true;
    if (!node->reads() || in.sleeps() || in.isClockAccess() || in.isMutexAccess()) continue;
    const bool readsOwnSpin =
        node->source->slot == spinner && node->epoch - node->source->epoch < static_cast<int>(left);
    if (readsOwnSpin && !node->spurious) continue;
    const EventNode* latest = node->location->mo.back();
    if (node->spurious || latest->value != node->source->value) return true;
  }
  return false;
}

/// Has another thread read what this one updated in its last iteration, or written just after that?
bool ExecutionReporter::isNoticed(ThreadIndex spinner) const {
  bool noticed = false;
  const EventNode* node = graph_.thread(spinner).last;
  for (std::uint32_t left = graph_.thread(spinner).at->action.count; left > 0;
       --left, node = node->previous) {
    if (node->kind != EventKind::Update || node->value == node->found) continue;
    Graph::forEachUnordered(*node->location, node->hb, [&](const EventNode& other) {
      noticed = noticed || (other.slot != spinner &&
                            (other.reads() ? other.source == node : other.position == node->position + 1));
    });
  }
  return noticed;
}

/// Deals with an unfinished execution if it clearly has no error.
bool ExecutionReporter::recordUnfinished() {
  bool mayBeStuck = true;
  for (const ThreadIndex slot : graph_.threadsThatAre(Readiness::Stopped)) {
    const Action& action = graph_.thread(slot).at->action;
    if (action.kind == ActionKind::Fail || action.kind == ActionKind::Unsupported) return false;
    if (action.kind == ActionKind::Cut) collector_.addIncomplete(action.limit, action.origin);
    if (action.kind == ActionKind::Spin && hasObservations_ && isNoticed(slot)) return false;
    const bool mayHang = action.kind == ActionKind::Cut && hasObservations_ && collector_.looksIntoCuts();
    if (!mayHang && (action.kind != ActionKind::Spin || mayWake(slot))) mayBeStuck = false;
  }
  return !mayBeStuck;
}

/// In a source, a loop's many races between the same two instructions are one.
void ExecutionReporter::findRaces() {
  std::set<std::tuple<const Location*, InstructionId, InstructionId>> known;
  for (const EventId id : nodes_.ids()) {
    const EventNode* node = nodes_[id];
    if (node == nullptr || !node->suspect || node->location == nullptr) continue;
    Graph::forEachUnordered(*node->location, node->hb, [&](const EventNode& other) {
      if (Graph::conflict(*node, other) && !node->isIn(other.hb) &&
          (!hasObservations_ ||
           known.emplace(node->location, node->before->action.origin, other.before->action.origin).second))
        faults_.push_back(Fault::among(execution_, ErrorKind::DataRace, {EventId(other.scratch), id}));
    });
  }
}

void ExecutionReporter::recordInFull(bool finished, bool hbIsExact, bool isPrefix) {
  if (finished && !program_.condition.filter.holds(state_)) return;
  exportGraph();
  for (ThreadRecord& thread : execution_.threads) {
    if (isPrefix && !thread.last.stops()) thread.last.kind = ActionKind::Discard;
  }
  execution_.state = finished ? std::optional(state_) : std::nullopt;
  if (hbIsExact) {
    faults_.clear();
    findRaces();
    const HappensBefore hb = [&](EventId a, EventId b) { return nodes_[a]->isIn(nodes_[b]->hb); };
    if (graph_.hasSuspects()) findMemoryFaults(program_, execution_, hb, faults_);
    findThreadFaults(program_, execution_, hb, faults_);
  } else if (execution_.events.size() > limits::matrixEvents) {
    return collector_.stop(Limit::Events);
  } else {
    const ConsistencyCheck check(execution_, definitionOf(options_.model));
    if (!check.consistent()) return;
    faults_ = check.faults(program_);
  }
  collector_.add(
      execution_, faults_, [&] { return consistency_.isInterleaving(); }, path_);
  collector_.poll();
}

EventId ExecutionReporter::exportEvent(const EventNode* node, Event event) {
  nodes_.add(node);
  return execution_.events.add(event);
}

LocationId ExecutionReporter::exportLocation(Location& location) {
  if (location.visit != visit_) {
    location.visit = visit_;
    location.scratch = static_cast<std::uint32_t>(locations_.size());
    location.initial.scratch =
        exportEvent(&location.initial, {.uninitialised = location.initial.uninitialised,
                                        .location = LocationId(location.scratch),
                                        .written = location.initial.value})
            .get();
    locations_.push_back(&location);
  }
  return LocationId(location.scratch);
}

// Leaves each node's event id in its `scratch`.
void ExecutionReporter::exportGraph() {
  visit_ = graph_.newVisit();
  execution_.events.clear();
  execution_.threads.clear();
  nodes_.clear();
  locations_.clear();
  std::array<ThreadId, limits::threads> ids;
  std::array<EventId, limits::threads> starts;
  std::array<EventId, limits::threads> ends;
  for (const ThreadIndex slot : graph_.threads()) {
    const LocalState& local = *graph_.thread(slot).at;
    ids[slot] = execution_.threads.add(
        {local.state.name, local.state.function, local.action, local.state.observations});
    starts[slot] = exportEvent(nullptr, {.kind = EventKind::Start, .thread = ids[slot]});
  }
  for (EventNode* node = graph_.oldest(); node != graph_.origin(); node = node->newer) {
    const Action& action = node->before->action;
    Event event = Event::of(action, node->kind != EventKind::Read || action.kind == ActionKind::Read);
    event.thread = ids[node->slot];
    event.spurious = node->spurious;
    if (node->location != nullptr) event.location = exportLocation(*node->location);
    if (node->kind == EventKind::Choice || node->reads())
      event.read = node->reads() ? node->found : node->value;
    if (node->reads() && node->overlaid) event.loads = LoadUse::Copy;
    if (node->writes()) event.written = node->value;
    node->scratch = exportEvent(node, event).get();
  }
  for (const ThreadIndex slot : graph_.threadsThatAre(Readiness::Ended)) {
    ends[slot] = exportEvent(nullptr, Event::of(graph_.thread(slot).at->action));
    execution_.events.back().thread = ids[slot];
  }
  for (const EventNode* node = graph_.oldest(); node != graph_.origin(); node = node->newer) {
    const EventId id(node->scratch);
    if (node->reads()) execution_.events[id].source = EventId(node->source->scratch);
    if (node->kind == EventKind::Join) execution_.events[id].source = ends[node->peer];
    if (node->kind == EventKind::Fork) execution_.events[starts[node->peer]].source = id;
  }
  execution_.locations.resize(locations_.size());
  for (const Location* location : locations_) {
    fencepost::Location& exported = execution_.locations[LocationId(location->scratch)];
    exported.address = location->address;
    exported.width = location->width;
    exported.mo.clear();
    for (const EventNode* write : location->mo) exported.mo.emplace_back(write->scratch);
  }
}

}  // namespace fencepost::dpor
