#include "explorer/states/search/breadth_first_search.hpp"

#include <atomic>

#include "base/for_each.hpp"

namespace fencepost::states {
namespace {

constexpr std::size_t largestBatch = 4096;
constexpr std::size_t leastSharedBatch = 256;
constexpr std::size_t statesPerTake = 16;

}  // namespace

void BreadthFirstSearch::expand(Expander& expander, const State* state, Expansion& expansion) const {
  expansion.successors.clear();
  expansion.counterexamples.clear();
  expansion.status = expander.expand(state, [&](const State& next, const Fingerprint& key, bool fair) {
    const auto same = std::ranges::find(expansion.successors, key, &Successor::key);
    if (same != expansion.successors.end()) {
      same->fair = same->fair || fair;
      return;
    }
    Successor& successor = expansion.successors.emplace_back(Successor{key, fair, graph_.find(key), {}});
    if (!successor.known) successor.state = next;
  });
  for (const auto& [counterexample, unused] : std::exchange(expander.result().counterexamples, {}))
    expansion.counterexamples.push_back(counterexample);
}

void BreadthFirstSearch::absorb(StateId from, Expansion& expansion) {
  for (const AbstractCounterexample& counterexample : expansion.counterexamples)
    counterexamples.emplace(counterexample, from);
  if (expansion.status.ends) graph_.markEnd(from);
  if (expansion.status.finished) ++finishes;
  hidesBlocking = hidesBlocking || expansion.status.hidesBlocking;
  for (Successor& successor : expansion.successors) {
    StateId id = successor.known ? successor.known : graph_.find(successor.key);
    if (!id && successor.state) {
      id = graph_.add(successor.key, from);
      waitingBytes_ +=
          waiting_.emplace_back(Waiting{id, depth + 1, successor.state->bytes(), std::move(*successor.state)})
              .bytes;
    }
    FENCEPOST_ASSERT(id);
    if (from && successor.fair) graph_.addFairEdge(from, id);
  }
}

void BreadthFirstSearch::advance() {
  counterexamples.clear();
  if (!std::exchange(started_, true)) {
    expand(*expanders_.front(), nullptr, expansions_.front());
    return absorb({}, expansions_.front());
  }
  const std::size_t count = std::min(waiting_.size(), largestBatch);
  const bool shares = expanders_.size() > 1 && count >= leastSharedBatch;
  if (shares) {
    expansions_.resize(largestBatch);
    std::atomic<std::size_t> next = 0;
    forEachInParallel(expanders_.size(), static_cast<unsigned>(expanders_.size()), [&](std::uint64_t job) {
      for (std::size_t first = 0; (first = next.fetch_add(statesPerTake)) < count;) {
        for (std::size_t i = first; i < std::min(first + statesPerTake, count); ++i)
          expand(*expanders_[job], &waiting_[i].state, expansions_[i]);
      }
      return true;
    });
  }
  for (std::size_t i = 0; i < count; ++i) {
    const Waiting& first = waiting_.front();
    depth = first.depth;
    if (!shares) expand(*expanders_.front(), &first.state, expansions_.front());
    absorb(first.id, expansions_[shares ? i : 0]);
    waitingBytes_ -= first.bytes;
    waiting_.pop_front();
  }
}

}  // namespace fencepost::states
