// A model's sets and relations as one graph of operations, with its functions and includes expanded.
#pragma once

#include <bitset>
#include <map>
#include <string>
#include <vector>

#include "base/index.hpp"

namespace fencepost::cat {

using NodeId = Index<struct NodeTag>;
/// A `with`, or a `let rec`.
using BinderId = Index<struct BinderTag>;

/// What an execution gives. The sets come first.
enum class Basic : std::uint8_t {
  Events,
  Reads,
  Writes,
  Fences,
  InitialWrites,
  FinalWrites,
  Relaxed,
  Consume,
  Acquire,
  Release,
  AcqRel,
  SeqCst,
  Locks,
  Unlocks,
  Fetches,
  Exchanges,
  AcquiringExchanges,
  Spurious,
  Po,
  Asw,
  Loc,
  Internal,
  Rf,
  Mo,
  Addr,
  Data,
  Ctrl,
  Branch,
};

enum class Op : std::uint8_t {
  Nothing,
  Basic,
  Union,
  Intersection,
  Difference,
  Sequence,
  Product,
  Inverse,
  Closure,
  Identity,
  Domain,
  Range,
  Choice,    ///< The order of a `with`.
  Variable,  ///< A member of a `let rec`, within its own definition.
  Fixpoint,  ///< The same, after it.
};

struct Node {
  static constexpr std::size_t mostBinders = 128;

  Op op = Op::Nothing;
  bool isSet = false;
  NodeId a;
  NodeId b;
  Basic basic = Basic::Events;
  BinderId binder;
  std::uint32_t member = 0;

  // These follow from the above.
  /// Whether it holds of some events does not depend on the events that are added later.
  bool isSettled = false;
  std::uint32_t depth = 0;
  std::bitset<mostBinders> binders;
  std::string name;  ///< The first that it was given.
};

struct Binder {
  /// Of a `with`: it orders `set`, as a whole or at each location, and extends `base`.
  NodeId set;
  NodeId base;
  bool isByLocation = false;
  /// Of a `let rec`.
  std::vector<NodeId> variables;
  std::vector<NodeId> bodies;
};

/// The graph would be too large to evaluate.
struct TooLarge {};

class Graph {
 public:
  Graph() { make({}); }

  /// The empty set or relation.
  static constexpr NodeId nothing{0};

  NodeId basic(Basic which) { return make({.op = Op::Basic, .isSet = which < Basic::Po, .basic = which}); }
  NodeId apply(Op op, NodeId a, NodeId b = {});
  BinderId addBinder(Binder binder);
  NodeId bound(Op op, BinderId binder, std::uint32_t member = 0, bool isSet = false);
  Binder& binderAt(BinderId id) { return binders_[id]; }
  void name(NodeId id, const std::string& name);

  const Node& operator[](NodeId id) const { return nodes_[id]; }
  const Binder& operator[](BinderId id) const { return binders_[id]; }
  IndexRange<NodeId> nodes() const { return nodes_.ids(); }
  std::size_t size() const { return nodes_.size(); }

  /// What, on a part of an execution, is contained in the node's value on the whole.
  NodeId lowerBound(NodeId id);
  /// Whether `whole` contains `part`, as far as its unions, closures and intersections show.
  bool contains(NodeId whole, NodeId part) const;
  /// Whether the node can shrink when a variable of the `let rec` grows.
  bool negates(NodeId id, BinderId binder) const;

 private:
  NodeId make(Node node);
  NodeId lowerFixpoint(const Node& node);

  Table<NodeId, Node> nodes_;
  Table<BinderId, Binder> binders_;
  std::map<std::tuple<Op, NodeId, NodeId, Basic, BinderId, std::uint32_t>, NodeId> known_;
  std::map<NodeId, NodeId> lowerBounds_;
  std::map<BinderId, BinderId> lowerBinders_;
};

}  // namespace fencepost::cat
