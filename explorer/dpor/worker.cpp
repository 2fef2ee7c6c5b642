#include "explorer/dpor/worker.hpp"

#include "base/invariant.hpp"
#include "explorer/dpor/settled_share.hpp"

namespace fencepost::dpor {
namespace {

/// No subtree is assigned that may hold more than this part of a shard.
constexpr double leastSubtreesEach = 64;
constexpr unsigned eventsBetweenPolls = 1024;

}  // namespace

Worker::Worker(const Program& program, const SearchOptions& options, WorkSharing& sharing, Pace pace)
    : program_(program),
      assumptions_(options.assumptions),
      shard_(options.shard),
      countsWork_(options.mostWork != SearchOptions{}.mostWork),
      sharing_(sharing),
      pace_(pace),
      graph_(program, options.threadSettings(), definitionOf(options.model).sequence),
      consistency_(graph_, definitionOf(options.model)),
      collector_(program, options),
      chooser_(program, options.reductions, graph_, choices_),
      reporter_(program, options, graph_, consistency_, collector_,
                [this] { return pathTo(frames_.size()); }),
      suffixes_(graph_),
      cachesSuffixes_(!program.asksForCounts() && options.uses(Reduction::SuffixCache) && !options.visitor) {
  graph_.deferRefinement();
}

Result Worker::explore(const Subtree& subtree) {
  const Graph::Mark empty = graph_.mark();
  place_ = shard_.root();
  pending_ = {};
  ownDepth_ = subtree.path.size();
  do {
    descend(subtree);
    if (!collector_.stopped()) graph_.refineLayout();
  } while (backtrack());
  collector_.poll();
  frames_.clear();
  choices_.clear();
  graph_.undoTo(empty);
  Result result = collector_.take();
  result.reduced = graph_.localStates().reduced();
  return result;
}

/// Makes the steps that leave no choice, up to the next node that does, or to the end of the branch.
inline void Worker::descend(const Subtree& subtree) {
  const auto start = static_cast<std::uint32_t>(choices_.size());
  const EventNode* beforeSuffix = nullptr;
  for (;;) {
    if (cachesSuffixes_ && beforeSuffix == nullptr && pending_.source == nullptr && suffixes_.begins()) {
      if (skipsSuffix()) return;
      beforeSuffix = graph_.newest();
    }
    chooser_.list(pending_);
    const auto count = static_cast<std::uint32_t>(choices_.size() - start);
    if (count > 1) {
      Frame frame{start, count, 0, count, graph_.mark(), pending_.stamp, place_, place_.share / count};
      if (frames_.size() < subtree.path.size()) {
        frame.next = subtree.path[frames_.size()];
        // The worker that gave the subtree away had the same choices here.
        FENCEPOST_ASSERT(frame.next < count);
        frame.last = frame.next + 1;
      } else if (frames_.size() == subtree.path.size()) {
        frame.next = subtree.first;
        frame.last = std::min(count, subtree.last);
      }
      return frames_.push_back(frame);
    }
    if (count == 0 && !endBranch()) break;
    const Choice only = choices_.back();
    choices_.pop_back();
    if (only.finishes && beforeSuffix != nullptr) suffixes_.note(*beforeSuffix);
    if (!take(only, 1)) break;
  }
}

/// Moves to the next child of the deepest node that has one left.
inline bool Worker::backtrack() {
  if (++branches_ >= nextPoll_) poll();
  while (!frames_.empty() && !collector_.stopped()) {
    Frame& frame = frames_.back();
    if (frame.next == frame.last) {
      choices_.resize(frame.choices);
      frames_.pop_back();
      continue;
    }
    const std::uint32_t child = frame.next++;
    graph_.undoTo(frame.mark);
    place_ = frame.place.child(child, frame.childShare);
    pending_.stamp = frame.stamp;
    if (take(choices_[frame.choices + child], frame.count)) return true;
  }
  return false;
}

inline bool Worker::skipsSuffix() {
  graph_.refineLayout();
  const SuffixCache::Summary* known = suffixes_.recall();
  if (known == nullptr || (shard_.ownsLeaf(place_) && !reporter_.recordAhead(*known->end))) return false;
  return !endBranch(known->events);
}

inline bool Worker::endBranch(unsigned skipped) {
  graph_.refineLayout();
  if (countsWork_ && !sharing_.spend(graph_.size() + skipped)) collector_.stop(Limit::Budget);
  return false;
}

/// Returns whether the branch goes on.
inline bool Worker::take(const Choice& choice, std::uint32_t among) {
  if (choice.finishes) {
    graph_.refineLayout();
    if (shard_.ownsLeaf(place_)) reporter_.record();
    return endBranch();
  }
  if (choice.write == nullptr && graph_.thread(choice.slot).at->action.kind == ActionKind::Fork &&
      (~graph_.threads()).empty()) {
    collector_.stop(Limit::Threads);
    return false;
  }
  // One execution can be long, and a search can start again many times before it ends any.
  if (graph_.size() % eventsBetweenPolls == 0) [[unlikely]] {
    collector_.poll();
    if (collector_.stopped()) return false;
  }
  if (graph_.size() >= limits::events) [[unlikely]] {
    graph_.refineLayout();
    if (!program_.asksForCounts()) reporter_.recordPrefix();
    collector_.stop(Limit::Events);
    return false;
  }
  EventNode& added = chooser_.make(choice, pending_);
  added.branchingFactor = among;
  if (added.location != nullptr && !consistency_.allows(added)) return endBranch();
  if (among == 1 || !shard_.mayAssign(place_)) return true;
  if (!footprints_) footprints_.emplace(program_, assumptions_);
  return settledShare(graph_, *footprints_) * shard_.count * leastSubtreesEach > 1 || shard_.keeps(place_);
}

void Worker::poll() {
  nextPoll_ = branches_ + pace_.betweenPolls;
  collector_.poll();
  if (sharing_.stopping()) return frames_.clear();
  if (branches_ < pace_.beforeSharing || !sharing_.wantsWork()) return;
  // The shallowest children that are left are likely to be the largest. The nodes on the way to this worker's
  // subtree are not its to give.
  for (std::size_t depth = ownDepth_; depth < frames_.size(); ++depth) {
    Frame& frame = frames_[depth];
    if (frame.next == frame.last) continue;
    const std::uint32_t middle = frame.next + (frame.last - frame.next) / 2;
    return sharing_.give({pathTo(depth), middle, std::exchange(frame.last, middle)});
  }
}

SearchPath Worker::pathTo(std::size_t depth) const {
  SearchPath path;
  for (std::size_t i = 0; i < depth; ++i) path.push_back(frames_[i].next - 1);
  return path;
}

}  // namespace fencepost::dpor
