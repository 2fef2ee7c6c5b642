#pragma once

#include <map>
#include <string>

#include "axiomatic/consistency_check.hpp"

namespace fencepost {

/// A cat model's relations, by name.
struct ModelRelations {
  /// Those that stand for the usual ones: `po`, `sw`, `hb` and `rs`.
  std::map<std::string, Relation> standardRelations;
  std::map<std::string, Relation> shown;
};

/// An execution that is to be shown to a person, with what is remarkable about it.
struct AnnotatedExecution {
  Execution execution;  ///< Canonical.
  std::vector<Fault> faults;
  std::optional<Violation> violation;  ///< Why the model forbids it.
  std::vector<EventId> seqCstOrder;    ///< If a particular one matters.
  std::string caption;
  bool isSliced = false;  ///< Only `slice` is shown.
  std::vector<EventId> slice;
  /// The reads that fail to synchronise with their writes, or that miss one.
  std::vector<Link> weakLinks;
  /// The events whose order should change, and what to.
  std::map<EventId, Order> remedies;
  std::string cause;  ///< In sentences, or nothing.
  std::optional<ModelRelations> modelRelations;

  /// The events to show: the notable ones, and all that a fault or the violation involves.
  Table<EventId, bool> shownEvents(const Program& program) const;
};

}  // namespace fencepost
