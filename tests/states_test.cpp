// The parts of the engine `states`, each by itself. The expected outcomes are those of the classic litmus
// tests.
#include <deque>

#include "explorer/states/abstraction/access_classifier.hpp"
#include "explorer/states/abstraction/widening.hpp"
#include "explorer/states/interruptions.hpp"
#include "explorer/states/search/canonicaliser.hpp"
#include "explorer/states/search/state_graph.hpp"
#include "explorer/states/semantics/race_monitor.hpp"
#include "explorer/states/semantics/view_semantics.hpp"
#include "support.hpp"

namespace fencepost::states {
namespace {

using Values = std::vector<Value>;

/// Three threads that never stop, and two words that start as 0.
class World {
 public:
  World() {
    for (Address* word : {&x, &y}) {
      *word = program_.addGlobal({.name = "v", .size = 4}, {4});
      state.memory.edit(*word).size = 4;
      state.memory.edit(*word).put({*word, 0, 4});
    }
    for (std::uint32_t name = 0; name < 3; ++name) {
      LocalState& at = locals_.emplace_back();
      at.action.kind = ActionKind::Fence;
      at.instruction = &instruction_;
      at.thread.name = {name};
      at.hashModuloAllocation = at.hashModuloSymmetry = name;
      state.threads.push_back({.at = &at});
    }
  }

  ThreadState& thread(unsigned number) { return state.threads[ThreadSlot(number)]; }
  ViewSemantics views(unsigned number) { return {state, thread(number)}; }

  void store(unsigned number, Address word, Value value, Order order = Order::Relaxed,
             Age after = Age::Latest) {
    views(number).writeToHistory({.cell = {word, value, 4}, .order = order, .after = after}, latest(word));
  }
  void load(unsigned number, Address word, Order order) { views(number).read(word, Age::Latest, order); }
  void increment(unsigned number, Address word) {
    load(number, word, Order::Relaxed);
    views(number).writeToHistory({{word, latest(word).value + 1, 4}, Order::Relaxed, Age::Latest, true, true},
                                 latest(word));
  }

  /// Latest first.
  Values readable(unsigned number, Address word) {
    const History history(state, word);
    Values values{latest(word).value};
    for (std::size_t age = 1; age < history.visibleTo(thread(number).cur); ++age)
      values.push_back(history[static_cast<Age>(age)].value);
    return values;
  }

  void record(unsigned number, Address word, AccessKind kind) {
    RaceMonitor(state, thread(number)).record({.address = word, .origin = InstructionId(0), .kind = kind});
  }
  bool wouldRace(unsigned number, Address word, AccessKind kind) {
    bool races = false;
    UnorderedAccesses(state, thread(number)).forEachRace(word, kind, [&](const AccessRecord&) {
      races = true;
    });
    return races;
  }

  void standAt(unsigned number, ActionKind kind, Address word, Order order) {
    Action& action = locals_[number].action;
    action.kind = kind;
    action.address = word;
    action.order = order;
  }

  State state;
  Address x;
  Address y;

 private:
  Cell latest(Address word) const { return *state.memory.find(word)->find(word); }

  Program program_;
  Instruction instruction_{.opcode = Opcode::Load};
  std::deque<LocalState> locals_;
};

TEST_CASE_METHOD(World, "views: message passing needs both a release and an acquire") {
  const Order writing = GENERATE(Order::Relaxed, Order::Release);
  const Order reading = GENERATE(Order::Relaxed, Order::Acquire);
  store(1, x, 1);
  store(1, y, 1, writing);
  load(2, y, reading);
  CHECK(readable(2, x) ==
        (writing == Order::Release && reading == Order::Acquire ? Values{1} : Values{1, 0}));
  CHECK(readable(2, y) == Values{1});
  state.checkInvariants();
}

TEST_CASE_METHOD(World, "views: a release fence covers only what came before it") {
  store(1, x, 1);
  views(1).releaseFence();
  store(1, x, 2);
  store(1, y, 1);
  load(2, y, Order::Relaxed);
  CHECK(readable(2, x) == Values{2, 1, 0});
  views(2).acquireFence();
  CHECK(readable(2, x) == Values{2, 1});
}

TEST_CASE_METHOD(World, "views: an update continues a release sequence, and a store ends it") {
  store(0, x, 1);
  store(0, y, 1, Order::Release);
  const bool updates = GENERATE(false, true);
  updates ? increment(1, y) : store(1, y, 2);
  CHECK(History(state, y).isOpenAfter(static_cast<Age>(1)) == !updates);
  load(2, y, Order::Acquire);
  CHECK(readable(2, x) == (updates ? Values{1} : Values{1, 0}));
}

TEST_CASE_METHOD(World, "views: seq_cst fences forbid store buffering") {
  store(1, x, 1);
  store(2, y, 1);
  views(1).seqCstFence();
  CHECK(readable(1, y) == Values{1, 0});
  views(2).seqCstFence();
  CHECK(readable(2, x) == Values{1});
}

TEST_CASE_METHOD(World, "views: a write that is put earlier in mo is hidden from who has seen a later one") {
  store(1, x, 1);
  store(2, x, 2, Order::Relaxed, static_cast<Age>(1));
  CHECK(readable(0, x) == Values{1, 2, 0});
  CHECK(readable(1, x) == Values{1});
  CHECK(readable(2, x) == Values{1, 2});
  state.checkInvariants();
}

TEST_CASE_METHOD(World, "views: a message is dropped only once no thread can read it") {
  store(0, x, 1);
  load(1, x, Order::Relaxed);
  state.collectGarbage();
  CHECK(readable(2, x) == Values{1, 0});
  load(2, x, Order::Relaxed);
  state.collectGarbage();
  CHECK(state.messages.empty());
  CHECK(state.liveTokens.empty());
}

TEST_CASE_METHOD(World, "the race monitor: a race takes a write, a plain access and no order") {
  using enum AccessKind;
  const AccessKind earlier = GENERATE(PlainRead, PlainWrite, Read, Store, Update);
  const AccessKind later = GENERATE(PlainRead, PlainWrite, Read, Store, Update);
  record(1, x, earlier);
  const bool writes = !readKinds.has(earlier) || !readKinds.has(later);
  CHECK(wouldRace(2, x, later) == (writes && !atomicKinds.includes({earlier, later})));
  CHECK(!wouldRace(1, x, later));
  CHECK(!wouldRace(2, y, later));
  store(1, y, 1, Order::Release);
  load(2, y, Order::Acquire);
  CHECK(!wouldRace(2, x, later));
}

TEST_CASE_METHOD(World, "the race monitor: a release does not order what follows it") {
  record(1, x, AccessKind::PlainRead);
  store(1, y, 1, Order::Release);
  record(1, x, AccessKind::PlainWrite);
  load(2, y, Order::Acquire);
  CHECK(wouldRace(2, x, AccessKind::PlainRead));
  CHECK(state.records.size() == 1);
}

TEST_CASE_METHOD(World, "the race monitor: a later read does not stand for a write") {
  record(1, x, AccessKind::PlainWrite);
  store(1, y, 1, Order::Release);
  load(2, y, Order::Acquire);
  record(2, x, AccessKind::PlainRead);
  state.collectGarbage();
  CHECK(wouldRace(0, x, AccessKind::PlainRead));
}

TEST_CASE("the precision only gets finer, and a lockset only smaller") {
  Precision precision = Precision::initial(Reductions::all());
  Precision first;
  first.locations[LocationClass{1}] = {.history = HistoryMode::ValueSet, .lockset = Values{1, 2}};
  Precision second{.weak = true};
  second.locations[LocationClass{1}] = {.history = HistoryMode::LatestOnly, .lockset = Values{2, 3}};
  for (const Precision* refinement : {&first, &second}) {
    CHECK(precision.needsRestart(*refinement));
    CHECK(precision.refine(*refinement));
    CHECK(!precision.refine(*refinement));
  }
  CHECK(precision.weak);
  CHECK(precision.of(LocationClass{1}) ==
        LocationPrecision{.history = HistoryMode::ValueSet, .lockset = Values{2}});
  CHECK(precision.of(LocationClass{2}) == LocationPrecision{});
}

TEST_CASE("a set of values grows without a restart, until it is too large") {
  Precision precision;
  precision.locations[LocationClass{1}].history = HistoryMode::ValueSet;
  Precision refinement;
  Values& values = refinement.locations[LocationClass{1}].values = {7};
  CHECK(!precision.needsRestart(refinement));
  while (values.size() < 1000) values.push_back(values.back() + 1);
  CHECK(precision.needsRestart(refinement));
  precision.refine(refinement);
  CHECK(precision.of(LocationClass{1}).history == HistoryMode::Full);
}

TEST_CASE_METHOD(World, "the abstraction: an unordered access refines a history until it is whole") {
  Precision precision;
  Precision refinement;
  Abstraction abstraction({.model = Model::Rc11}, precision, refinement);
  AccessClassifier classifier(abstraction);
  state.memory.edit(x).published = true;
  const auto classify = [&] { return classifier.classify(state, ThreadSlot(2), state.memory.find(x)); };
  const auto history = [&] { return precision.of(classOf(state.memory.find(x), x)).history; };
  standAt(2, ActionKind::Read, x, Order::Relaxed);
  CHECK(classifier.moverOf(*thread(2).at, classify(), false) == Mover::Both);

  record(1, x, AccessKind::Store);
  CHECK_THROWS_AS(classify(), Restart);
  precision.refine(refinement);
  CHECK(history() == HistoryMode::LatestOnly);
  // An interleaving needs no more, but a relaxed access may give what none does.
  CHECK(classifier.moverOf(*thread(2).at, classify(), false) == Mover::None);
  precision.refine(refinement);
  CHECK(precision.weak);
  CHECK_THROWS_AS(classify(), Restart);
  precision.refine(refinement);
  CHECK(history() == HistoryMode::Full);
  CHECK(classifier.moverOf(*thread(2).at, classify(), false) == Mover::Right);
}

TEST_CASE_METHOD(World, "the abstraction: widening bounds a history, and keeps every value") {
  for (Value i = 1; i <= 100; ++i) {
    store(1, x, 1 + i % 2);
    widen(state, x);
    state.collectGarbage();
  }
  const Values values = readable(2, x);
  CHECK(values.size() < 10);
  CHECK(std::set(values.begin(), values.end()) == std::set<Value>{0, 1, 2});
  CHECK(readable(1, x) == Values{1});
}

TEST_CASE("a state's key ignores the numbers of tokens, but not who has them") {
  const Precision precision;
  Canonicaliser keys(precision);
  std::array<World, 3> worlds;
  for (World& world : worlds) {
    const bool isSwapped = &world == &worlds[1];
    for (const Address word : {isSwapped ? world.y : world.x, isSwapped ? world.x : world.y})
      world.store(1, word, 1);
  }
  worlds[2].load(2, worlds[2].x, Order::Relaxed);
  CHECK((keys.of(worlds[0].state) == keys.of(worlds[1].state)));
  CHECK((keys.of(worlds[0].state) != keys.of(worlds[2].state)));
}

TEST_CASE("the graph of states finds its cycles, and a trap that leads to no end") {
  StateGraph graph;
  std::vector<StateId> ids;
  for (Value i = 0; i < 100; ++i) {
    Fingerprint key;
    key.add(i);
    ids.push_back(graph.add(key, i == 0 ? StateId{} : ids.back()));
    if (i != 0) graph.addFairEdge(ids[i - 1], ids[i]);
  }
  graph.markEnd(ids[40]);
  CHECK(graph.pathTo(ids[9]).size() == 10);
  CHECK(!graph.progress().onCycle);
  CHECK(graph.progress().trapped == ids.back());
  graph.addFairEdge(ids.back(), ids[40]);
  CHECK(graph.progress().onCycle);
  CHECK(!graph.progress().trapped);
}

}  // namespace
}  // namespace fencepost::states
