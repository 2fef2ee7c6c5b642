// The plain interpreter by itself, and what the reductions add to it.
#include "reductions/interpreter.hpp"

#include "support.hpp"

namespace fencepost::test {
namespace {

/// The main thread of a program, under the plain interpreter.
class PlainThread {
 public:
  explicit PlainThread(const std::string& text) : program_(core(text)), interpreter_(program_, assumptions_) {
    interpreter_.start(state, interpreter_.rootFork(0));
    action = interpreter_.run(state, observations_, domain_);
  }

  void reply(Value value) {
    interpreter_.complete(state, observations_, action, {.value = value}, domain_);
    action = interpreter_.run(state, observations_, domain_);
  }

  ThreadState state;
  Action action;

 private:
  Program program_;
  Assumptions assumptions_;
  PlainInterpreter<Concrete> interpreter_;
  Observations observations_;
  Concrete domain_;
};

/// How many reads of 0 the main thread makes under the reductions, and how it then stops.
std::pair<unsigned, ActionKind> readsOfZero(const std::string& text, unsigned unroll, Reductions reductions) {
  const Program program = core(text);
  const Assumptions assumptions;
  const Interpreter interpreter(program, {unroll, reductions, &assumptions});
  Thread thread;
  unsigned reads = 0;
  Action action = interpreter.start(thread, interpreter.rootFork(0));
  for (; !action.stops(); action = interpreter.resume(thread, action, {})) reads += action.reads() ? 1U : 0U;
  return {reads, action.kind};
}

struct WholeHash {
  Fingerprint print;
  void number(Value value) { print.add(value); }
  void word(Value value) { print.add(value); }
  void name(Value value) { print.add(value); }
  void label(Value value) { print.add(value); }
};

Fingerprint hashOf(const ThreadState& state) {
  WholeHash hash;
  hashState(state, hash);
  return hash.print;
}

constexpr const char* awaitFlag = "r := 0; while (r == 0) { r = Load(x, acquire); }";

}  // namespace

TEST_CASE("the plain interpreter goes round a spin for as long as it is told to, in one state") {
  PlainThread thread(awaitFlag);
  thread.reply(0);
  const ThreadState waiting = thread.state;
  for (unsigned i = 0; i < 10 * limits::defaultUnroll; ++i) {
    REQUIRE(thread.action.kind == ActionKind::Read);
    thread.reply(0);
    REQUIRE(thread.state == waiting);
  }
  thread.reply(1);
  CHECK(thread.action.kind == ActionKind::End);
}

TEST_CASE("its actions follow from the replies") {
  PlainThread thread("r = Load(x, acquire); s := r + 2; Store(s, y, release);");
  CHECK(thread.action.order == Order::Acquire);
  thread.reply(40);
  CHECK(thread.action.kind == ActionKind::Write);
  CHECK(thread.action.order == Order::Release);
  CHECK(thread.action.value == 42);
}

TEST_CASE("a change to any field of a thread's state changes its hash") {
  const ThreadState first{.registers = {0}, .callers = {{}}, .heldMutexes = {{}}};
  const InstructionId somewhere(1);
  const std::vector<std::function<void(ThreadState&)>> changes{
      [](ThreadState& s) { s.name = {1}; },
      [](ThreadState& s) { s.owner = Owner{1}; },
      [](ThreadState& s) { s.function = FunctionId(1); },
      [&](ThreadState& s) { s.origins.fork = somewhere; },
      [&](ThreadState& s) { s.origins.thrown = somewhere; },
      [&](ThreadState& s) { s.next = somewhere; },
      [](ThreadState& s) { s.frame = 1; },
      [](ThreadState& s) { s.registers[0] = 1; },
      [](ThreadState& s) { s.registers.push_back(0); },
      [&](ThreadState& s) { s.callers[0].call = somewhere; },
      [](ThreadState& s) { s.callers[0].frame = 1; },
      [](ThreadState& s) { s.callers[0].stackObjects = 1; },
      [](ThreadState& s) { s.children = 1; },
      [](ThreadState& s) { s.unjoinedThreads.emplace_back(); },
      [](ThreadState& s) { s.heldMutexes[0].address = {1}; },
      [&](ThreadState& s) { s.heldMutexes[0].origin = somewhere; },
      [](ThreadState& s) { s.heldMutexes[0].strict = true; },
      [](ThreadState& s) { s.heldMutexes[0].exclusive = true; },
      [](ThreadState& s) { s.allocated[0] = 1; },
      [](ThreadState& s) { s.allocated[1] = 1; },
      [](ThreadState& s) { s.allocated[2] = 1; },
      [](ThreadState& s) { s.partial.holdsWhole = true; },
      [](ThreadState& s) { s.stackObjects.emplace_back(); },
      [](ThreadState& s) { s.threadLocals.emplace_back(); },
      [](ThreadState& s) { s.handOver.stage = HandOver::Stage::Chosen; },
      [](ThreadState& s) { s.handOver.candidate = 1; },
      [](ThreadState& s) { s.partial.bytesDone = 1; },
      [](ThreadState& s) { s.partial.uninitialised = 1; },
      [](ThreadState& s) { s.partial.loaded = 1; }};
  std::set<Fingerprint> hashes{hashOf(first)};
  for (const auto& change : changes) {
    ThreadState changed = first;
    change(changed);
    CHECK(changed != first);
    hashes.insert(hashOf(changed));
  }
  CHECK(hashes.size() == changes.size() + 1);
}

TEST_CASE("the layer above it stops a spin at once, and cuts any other loop at its bound") {
  using Stop = std::pair<unsigned, ActionKind>;
  CHECK(readsOfZero(awaitFlag, 3, Reductions::all()) == Stop{1, ActionKind::Spin});
  CHECK(readsOfZero(awaitFlag, 3, Reductions::all().without(Reduction::Spins)) == Stop{4, ActionKind::Cut});
  CHECK(readsOfZero("r := 0; n := 0; while (r == 0) { n := n + 1; r = Load(x, acquire); }", 3,
                    Reductions::all()) == Stop{4, ActionKind::Cut});
}

TEST_CASE("each entry to an inner loop has its own bound") {
  const std::string nested =
      "i := 0; r := 0; while (i < 5 && r == 0) { j := 0; while (j < 2 && r == 0) { r = Load(x, relaxed); j "
      ":= j + 1; } "
      "i := i + 1; }";
  CHECK(readsOfZero(nested, 5, Reductions::all()) == std::pair{10U, ActionKind::End});
  CHECK(readsOfZero(nested, 2, Reductions::all()) == std::pair{6U, ActionKind::Cut});
}

TEST_CASE("a search starts again until it has nothing more to learn") {
  Assumptions assumptions{.boundaries = {1}};
  unsigned attempts = 0;
  const std::size_t known = refineUntilStable(assumptions, [&] {
    ++attempts;
    if (!assumptions.boundaries.contains(2)) throw Refinement({.boundaries = {2}});
    if (assumptions.observedSpins.empty()) throw Refinement({.observedSpins = {InstructionId(0)}});
    return assumptions.boundaries.size();
  });
  CHECK(attempts == 3);
  CHECK(known == 2);
}

}  // namespace fencepost::test
