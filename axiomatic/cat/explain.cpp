#include "axiomatic/cat/explain.hpp"

#include "axiomatic/cat/evaluator.hpp"
#include "axiomatic/path_relation.hpp"

namespace fencepost::cat {
namespace {

Relation relationOf(Evaluator& evaluator, NodeId id) {
  const Candidate& candidate = evaluator.candidate();
  Relation pairs(candidate.execution().events.size());
  const Rows rows = evaluator.valueOf(id);
  for (std::size_t from = 0; rows && from < candidate.size(); ++from)
    rows.forEachIn(from, [&](std::size_t to) { pairs.add(candidate.idOf(from), candidate.idOf(to)); });
  return pairs;
}

/// Follows a relation's definition down to `po`, `rf`, `mo` and `rb`, or else to a relation with a name. The
/// outermost names below the checked relation become the steps of the cycle.
class Tracer {
 public:
  Tracer(const Model& model, Evaluator& evaluator) : graph_(model.graph), evaluator_(evaluator) {}

  Path cycleOf(const Check& check) {
    if (check.isNegated || graph_[check.subject].isSet) return {};
    for (NodeId id = check.subject; id;) {
      checked_.insert(id);
      id = graph_[id].op == Op::Closure || graph_[id].op == Op::Difference ? graph_[id].a : NodeId{};
    }
    const PathRelation& paths = trace(check.subject);
    if (const std::optional<Path> loop = (check.test == Test::Acyclic ? plus(paths) : paths).shortestLoop())
      return tidied(evaluator_.candidate().execution(), *loop);
    // The relation should be empty. One of its pairs is closed with the check's name.
    Path shortest;
    paths.pairs().forEachPair([&](EventId from, EventId to) {
      if (shortest.empty() || paths.path(from, to).size() < shortest.size()) shortest = paths.path(from, to);
    });
    if (!shortest.empty())
      shortest.push_back({shortest.back().to, Edge::Named, shortest.front().from, "must not follow"});
    return shortest;
  }

 private:
  const PathRelation& trace(NodeId id) {
    if (!traced_.contains(id)) {
      const Node& node = graph_[id];
      const bool isStep = !node.name.empty() && !isClosure(id) && !checked_.contains(id);
      traced_.emplace(id, isStep ? PathRelation::derived(node.name, follow(id)) : follow(id));
    }
    return traced_.at(id);
  }

  bool isBasic(NodeId id, Basic basic) const {
    return id && graph_[id].op == Op::Basic && graph_[id].basic == basic;
  }

  /// `r+` or `r*`.
  bool isClosure(NodeId id) const {
    const Node& node = graph_[id];
    return node.op == Op::Closure ||
           (node.op == Op::Union && graph_[node.a].op == Op::Closure && graph_[node.b].op == Op::Identity);
  }

  /// Of the body of a `let rec`: what it has without its variables. A cycle through a recursion such as
  /// `ob = obs | lob | ob; ob` is one of those parts.
  PathRelation withoutRecursion(NodeId id) {
    const Node& node = graph_[id];
    if (!node.binders[recursion_.get()]) return trace(id);
    return node.op == Op::Union ? withoutRecursion(node.a) | withoutRecursion(node.b)
                                : PathRelation(evaluator_.candidate().execution().events.size());
  }

  /// It only picks among the pairs of another relation.
  bool isFilter(NodeId id) const {
    const Node& node = graph_[id];
    if (node.op >= Op::Union && node.op <= Op::Difference)
      return isFilter(node.a) && (node.op == Op::Difference || isFilter(node.b));
    return node.op == Op::Product || node.op == Op::Identity || isBasic(id, Basic::Loc) ||
           isBasic(id, Basic::Internal);
  }

  PathRelation follow(NodeId id) {
    const Node& node = graph_[id];
    const Relation pairs = relationOf(evaluator_, id);
    if (node.op == Op::Identity || pairs.empty()) return PathRelation::ofSet(pairs);
    if (node.name == "fr" || node.name == "rb") return PathRelation::ofEdges(Edge::Rb, pairs);
    if (isBasic(id, Basic::Rf)) {
      const Relation asw = BaseRelations(evaluator_.candidate().execution()).asw;
      return PathRelation::ofEdges(Edge::Rf, pairs - asw) | PathRelation::ofEdges(Edge::Asw, pairs & asw);
    }
    for (const auto& [basic, edge] :
         {std::pair{Basic::Po, Edge::Sb}, {Basic::Mo, Edge::Mo}, {Basic::Asw, Edge::Asw}}) {
      if (isBasic(id, basic)) return PathRelation::ofEdges(edge, pairs);
    }
    if (node.op == Op::Product && isBasic(node.a, Basic::InitialWrites))
      return PathRelation::ofEdges(Edge::Initial, pairs);
    if (node.op == Op::Fixpoint && checked_.contains(id)) {
      recursion_ = node.binder;
      const PathRelation unfolded = plus(withoutRecursion(graph_[node.binder].bodies[node.member]));
      if ((pairs - unfolded.pairs()).empty()) return unfolded & pairs;
    }
    switch (node.op) {
      case Op::Union: return trace(node.a) | trace(node.b);
      case Op::Sequence: return trace(node.a) * trace(node.b);
      case Op::Closure: return plus(trace(node.a));
      case Op::Difference: return trace(node.a) & pairs;
      case Op::Intersection:
        return trace(graph_[node.a].depth < 8 && isFilter(node.a) ? node.b : node.a) & pairs;
      default: break;
    }
    const bool isReadBack = node.op == Op::Inverse && isBasic(node.a, Basic::Rf);
    return PathRelation::ofEdges(Edge::Named, pairs,
                                 isReadBack          ? "rf^-1"
                                 : node.name.empty() ? "related"
                                                     : std::string_view(node.name));
  }

  const Graph& graph_;
  Evaluator& evaluator_;
  std::map<NodeId, PathRelation> traced_;
  std::set<NodeId> checked_;  ///< The subject of the check, and what it is a closure or a part of.
  BinderId recursion_;
};

/// Stops at a choice that the model allows, and returns nothing. Otherwise returns the latest check that any
/// fails.
const Check* tryChoices(const Model& model, Evaluator& evaluator) {
  const auto rank = [&](const Check* check) {
    const auto stage = std::ranges::find_if(model.stages, [&](const Model::Stage& each) {
      return check == &each.noOrder ||
             std::ranges::any_of(each.checks, [&](const Check& own) { return &own == check; });
    });
    return std::pair(stage,
                     check == &stage->noOrder ? std::ssize(stage->checks) : check - stage->checks.data());
  };
  const Check* latest = nullptr;
  const bool allFail = evaluator.forEachChoice([&](const Check* failed) {
    if (failed != nullptr && (latest == nullptr || rank(latest) < rank(failed))) latest = failed;
    return failed != nullptr;
  });
  if (allFail) evaluator.forEachChoice([&](const Check* failed) { return failed != latest; });
  return allFail ? latest : nullptr;
}

}  // namespace

std::optional<Violation> violationOf(const Model& model, const Program& program, const Execution& execution) {
  Evaluator evaluator(model, program);
  evaluator.load(execution);
  const Check* failed = evaluator.isRepresentative() ? tryChoices(model, evaluator) : nullptr;
  if (failed == nullptr) return std::nullopt;
  return Violation{.cycle = Tracer(model, evaluator).cycleOf(*failed), .ownName = failed->name};
}

void addRelations(const Model& model, const Program& program, AnnotatedExecution& annotated) {
  Evaluator evaluator(model, program);
  evaluator.load(annotated.execution);
  tryChoices(model, evaluator);
  ModelRelations& relations = annotated.modelRelations.emplace();
  // Forks and joins have arrows of their own.
  const BaseRelations is(annotated.execution);
  const Relation own = is.reads | is.writes | is.fences;
  for (const auto& [name, node] : model.standardRelations) {
    const Relation pairs = relationOf(evaluator, node);
    relations.standardRelations.emplace(name, name == "sw" ? own * pairs * own : pairs);
  }
  for (const auto& [name, node] : model.shown) {
    if (!model.standardRelations.contains(name) && name != "co" && name != "mo" && name != "fr" &&
        name != "rb")
      relations.shown.emplace(name, relationOf(evaluator, node));
  }
}

}  // namespace fencepost::cat
