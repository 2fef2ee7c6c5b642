// What the main thread does once all others have ended: it joins them, looks at the results and frees.
//
// That leaves no choice, and is the same in most executions. So it is run once, and noted with all that it
// rested on. A later execution in which all of that still holds would add the same events without an error,
// and ends without adding them.
#pragma once

#include <unordered_map>

#include "explorer/dpor/graph.hpp"

namespace fencepost::dpor {

class SuffixCache {
 public:
  struct Summary {
    unsigned events = 0;
    const LocalState* end = nullptr;
  };

  explicit SuffixCache(Graph& graph) : graph_(graph) {}

  /// Is the main thread about to join, with no other thread left to run?
  bool begins() const;
  /// The suffix that would follow, if it is known.
  const Summary* recall();
  /// Notes the suffix that has followed `start`, the event that was newest when it began.
  void note(const EventNode& start);

 private:
  /// A join, or else the first use of a location or of an object.
  struct Precondition {
    const Location* location = nullptr;
    const Object* object = nullptr;
    const LocalState* local = nullptr;  ///< After the join, or before the object's allocation if it is older.
    Value value = 0;                    ///< That the location holds.
    ThreadName joined;
    bool reads = false;
    IndeterminateBits uninitialised;
    bool frees = false;
    /// Only the main thread has used the object. Its locations then hold what they did the last time.
    bool isPrivate = false;
  };
  struct Suffix {
    Summary summary;
    std::vector<Precondition> preconditions;
    std::uint64_t misses = 0;
  };

  bool isOrdered(const Location& location, const ThreadSet& unjoined) const;
  bool holds(const Precondition& precondition, ThreadSet& unjoined) const;
  static bool addPreconditions(const EventNode& node, const EventNode& start,
                               std::vector<Precondition>& preconditions);

  Graph& graph_;
  std::unordered_map<const LocalState*, Suffix> known_;
  const LocalState* start_ = nullptr;
  Suffix* current_ = nullptr;
};

}  // namespace fencepost::dpor
