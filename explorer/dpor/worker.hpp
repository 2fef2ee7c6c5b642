// A depth-first walk over one part of the search tree.
#pragma once

#include "explorer/dpor/choices.hpp"
#include "explorer/dpor/execution_reporter.hpp"
#include "explorer/dpor/suffix_cache.hpp"
#include "explorer/footprints.hpp"

namespace fencepost::dpor {

/// The children from `first` up to `last` of the node at `path`. The default is the whole tree.
struct Subtree {
  SearchPath path;
  std::uint32_t first = 0;
  std::uint32_t last = ~std::uint32_t{0};
};

/// How a worker keeps in touch with the others.
class WorkSharing {
 public:
  WorkSharing() = default;
  WorkSharing(const WorkSharing&) = delete;
  WorkSharing& operator=(const WorkSharing&) = delete;
  virtual ~WorkSharing() = default;

  virtual bool stopping() const = 0;
  virtual bool wantsWork() const = 0;
  virtual void give(Subtree subtree) = 0;
  /// See `SearchOptions::mostWork`. False once that is spent.
  virtual bool spend(std::uint64_t /*work*/) { return true; }
};

/// Counted in branches taken.
struct Pace {
  std::uint64_t betweenPolls = 512;
  /// A search that ends sooner than this is not worth starting threads for.
  std::uint64_t beforeSharing = 4096;
};

class Worker {
 public:
  Worker(const Program& program, const SearchOptions& options, WorkSharing& sharing, Pace pace = {});

  Result explore(const Subtree& subtree);

 private:
  /// A node of the tree with more than one child.
  struct Frame {
    std::uint32_t choices;  ///< Where they begin in `choices_`.
    std::uint32_t count;
    std::uint32_t next;
    std::uint32_t last;
    Graph::Mark mark;
    std::uint32_t stamp;  ///< Of the revisited read, if it is one.
    TreePlace place;
    double childShare;
  };

  void descend(const Subtree& subtree);
  bool backtrack();
  bool take(const Choice& choice, std::uint32_t among);
  bool endBranch(unsigned skipped = 0);
  bool skipsSuffix();
  void poll();
  SearchPath pathTo(std::size_t depth) const;

  const Program& program_;
  const Assumptions& assumptions_;
  Shard shard_;
  bool countsWork_;
  std::optional<Footprints> footprints_;
  WorkSharing& sharing_;
  Pace pace_;
  Graph graph_;
  Consistency consistency_;
  ResultCollector collector_;
  std::vector<Choice> choices_;
  Chooser chooser_;
  ExecutionReporter reporter_;
  SuffixCache suffixes_;
  bool cachesSuffixes_;
  std::vector<Frame> frames_;
  Revisit pending_;
  TreePlace place_;
  std::size_t ownDepth_ = 0;
  std::uint64_t branches_ = 0;
  std::uint64_t nextPoll_ = 0;
};

}  // namespace fencepost::dpor
