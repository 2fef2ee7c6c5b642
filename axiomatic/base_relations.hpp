// The sets and basic relations that can be read off an execution (docs/models.md).
#pragma once

#include "axiomatic/relation.hpp"
#include "core-lang/execution/execution.hpp"

namespace fencepost {

/// A read whose source is not chosen yet simply has no `rf` edge.
struct BaseRelations {
  explicit BaseRelations(const Execution& execution);

  // Sets.
  Relation all, reads, writes, fences, atomic, seqCst, release, acquire;
  // Relations.
  Relation sb, asw, rf, mo;
  Relation initial;  ///< From each initial write to every event of a thread.
  Relation loc;      ///< Between accesses of one location.
  Relation sameThread;
};

}  // namespace fencepost
