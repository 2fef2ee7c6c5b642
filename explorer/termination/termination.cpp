#include "explorer/termination/termination.hpp"

#include <bitset>
#include <deque>

#include "base/components.hpp"
#include "explorer/states/interruptions.hpp"
#include "explorer/termination/interleavings.hpp"
#include "reductions/replay.hpp"

namespace fencepost::termination {
namespace {

constexpr std::size_t statesWithDelays = 20'000;
constexpr std::size_t statesForLivelock = 3'000;

/// Time makes the graph infinite, so it is either followed for a while or left to stand still.
enum class Time : std::uint8_t { Passes, Stands };

/// A breadth-first search, which gives each move to a visitor.
class Continuations {
 public:
  Continuations(const Program& program, const ThreadSettings& settings, const Snapshot& start, Time time)
      : steps_(program, withClocks(settings, time), latestReading(program, start.execution)),
        machine_(program, start.execution, steps_, time == Time::Passes) {
    const Execution& execution = start.execution;
    Configuration first;
    for (const StoppedThread& thread : start.threads)
      first.threads.push_back({&steps_.adopt(thread.state, thread.action)});
    // findDeadlockOrHang has shown that no notification reaches these.
    for (const EventId id : execution.eventsInSpins()) {
      const Event& event = execution.events[id];
      if (program.code[event.instruction].sleeps()) first.threads[event.thread.get()].isAsleep = true;
    }
    numberOf(first);
  }

  /// Calls `visit(from, move, to)` until that gives false. Returns whether it has seen every state.
  template <class Visit>
  bool search(std::size_t mostStates, Visit visit) {
    std::vector<Move> moves;
    for (std::uint32_t from = 0; !waiting_.empty() && from < mostStates; ++from, waiting_.pop_front()) {
      moves.clear();
      for (std::size_t thread = 0; thread < waiting_.front().threads.size(); ++thread)
        machine_.addMoves(waiting_.front(), thread, moves);
      for (const Move& move : moves) {
        if (!visit(from, move, numberOf(move.to))) return false;
      }
    }
    return waiting_.empty();
  }

  const Configuration& next() const { return waiting_.front(); }
  std::size_t size() const { return numbers_.size(); }
  bool hasMetDelay() const { return machine_.hasMetDelay(); }

 private:
  static ThreadSettings withClocks(ThreadSettings settings, Time time) {
    const Reductions kept =
        settings.reductions.with(Reduction::DeadRegisters).with(Reduction::UntestedReadings);
    settings.reductions =
        time == Time::Stands ? kept.with(Reduction::PrivateClocks) : kept.without(Reduction::PrivateClocks);
    return settings;
  }

  static Value latestReading(const Program& program, const Execution& execution) {
    Value latest = 0;
    for (const Event& event : execution.events) {
      if (event.thread && event.writes() && program.code[event.instruction].isClockAccess())
        latest = std::max(latest, event.written);
    }
    return latest;
  }

  std::uint32_t numberOf(const Configuration& state) {
    const auto [entry, isNew] = numbers_.try_emplace(state.key(), numbers_.size());
    if (isNew) waiting_.push_back(state);
    return entry->second;
  }

  states::LocalStateCache steps_;
  Interleavings machine_;
  std::unordered_map<Fingerprint, std::uint32_t, Fingerprint::Hash> numbers_;
  std::deque<Configuration> waiting_;
};

struct LabelledEdge {
  std::uint32_t from;
  std::uint32_t to;
  std::size_t thread;
  InstructionId repeats;
  bool isExcluded;  ///< It can be no part of a livelock.
};

std::vector<std::uint32_t> componentsOf(std::size_t states, const std::vector<LabelledEdge>& edges) {
  std::vector<GraphEdge> kept;
  for (const LabelledEdge& edge : edges) {
    if (!edge.isExcluded) kept.emplace_back(edge.from, edge.to);
  }
  return strongComponents(states, kept);
}

/// Has a thread come to a stop since `execution`? An error, or a false assumption, ends the program too.
std::optional<Answer> stopIn(const Configuration& state, const Execution& execution) {
  for (std::size_t i = 0; i < state.threads.size(); ++i) {
    const Action& action = state.threads[i].at->action;
    const bool hadEnded =
        i < execution.threads.size() && execution.threads[ThreadId(i)].last.kind == ActionKind::End;
    if (action.stops() && action.kind != ActionKind::Spin && !hadEnded)
      return action.kind == ActionKind::Cut ? Answer::Unknown : Answer::GoesOn;
  }
  return std::nullopt;
}

Answer lookForEnd(Continuations& graph, const Execution& execution, std::size_t mostStates) {
  std::optional<Answer> stop = stopIn(graph.next(), execution);
  std::vector<LabelledEdge> edges;
  const auto visit = [&](std::uint32_t from, const Move& move, std::uint32_t to) {
    edges.push_back({from, to, move.thread, move.repeats, false});
    return !(stop = stopIn(move.to, execution));
  };
  if (stop || !graph.search(mostStates, visit)) return stop.value_or(Answer::Unknown);
  const std::vector<std::uint32_t> components = componentsOf(graph.size(), edges);
  const bool loops = std::ranges::any_of(edges, [&](const LabelledEdge& edge) {
    return edge.repeats && components[edge.from] == components[edge.to];
  });
  return loops ? Answer::Loops : Answer::Blocks;
}

InstructionId fairLoopIn(std::size_t states, const std::vector<LabelledEdge>& edges) {
  const std::vector<std::uint32_t> components = componentsOf(states, edges);
  struct Summary {
    std::bitset<limits::threads> enabled;
    std::bitset<limits::threads> moved;
    InstructionId loop;
  };
  std::vector<Summary> summaries(states);
  for (const LabelledEdge& edge : edges) {
    Summary& summary = summaries[components[edge.from]];
    summary.enabled.set(edge.thread % limits::threads);
    if (edge.isExcluded || components[edge.to] != components[edge.from]) continue;
    summary.moved.set(edge.thread % limits::threads);
    if (edge.from != edge.to) summary.loop = std::min(summary.loop, edge.repeats);
  }
  InstructionId loop;
  for (const Summary& summary : summaries) {
    if (summary.enabled == summary.moved) loop = std::min(loop, summary.loop);
  }
  return loop;
}

}  // namespace

Answer decideHang(const Program& program, const ThreadSettings& settings, const Snapshot& start,
                  std::size_t mostStates) {
  try {
    Continuations still(program, settings, start, Time::Stands);
    const Answer answer = lookForEnd(still, start.execution, mostStates);
    if (answer == Answer::GoesOn || !still.hasMetDelay()) return answer;
    Assumptions assumptions = *settings.assumptions;
    assumptions.delay = Assumptions::longDelay;
    Continuations passing(program, {settings.unroll, settings.reductions, &assumptions}, start, Time::Passes);
    return lookForEnd(passing, start.execution, std::min(mostStates, statesWithDelays)) == Answer::GoesOn
               ? Answer::GoesOn
               : answer;
  } catch (const states::Unsupported&) {
    return Answer::Unknown;
  }
}

Answer decideHang(const Program& program, const ThreadSettings& settings, const Execution& execution,
                  std::size_t mostStates) {
  Replay replay(program, execution, settings);
  Snapshot start{execution, {}};
  for (const ThreadId id : execution.threads.ids()) {
    const std::optional<Replay::Stop> stop = replay.run(id);
    if (!stop) return Answer::Unknown;
    start.threads.add({stop->thread, stop->action});
  }
  return decideHang(program, settings, start, mostStates);
}

InstructionId findLivelock(const Program& program, const ThreadSettings& settings, const Snapshot& start) {
  try {
    Continuations graph(program, settings, start, Time::Stands);
    std::vector<LabelledEdge> edges;
    graph.search(statesForLivelock, [&](std::uint32_t from, const Move& move, std::uint32_t to) {
      // A call that blocks does so by spinning, and the threads that outlive `main` may go on for ever.
      const bool hasExited = std::ranges::any_of(move.to.threads, [](const Configuration::Thread& thread) {
        return thread.at->action.ending != Ending::Thread;
      });
      if (from != to || move.repeats)
        edges.push_back({from, to, move.thread, move.repeats, move.usesTime || hasExited});
      return true;
    });
    return fairLoopIn(graph.size(), edges);
  } catch (const states::Unsupported&) {
    return {};
  }
}

}  // namespace fencepost::termination
