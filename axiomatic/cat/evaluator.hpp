// The values of a model's nodes on one execution. Each is computed when it is first needed, and an empty
// operand spares the other.
#pragma once

#include <functional>

#include "axiomatic/cat/candidate.hpp"
#include "axiomatic/cat/model.hpp"

namespace fencepost::cat {

class Evaluator {
 public:
  /// Matrices grow with the square of this.
  static constexpr std::size_t mostEvents = 512;

  /// Both arguments must outlive it.
  Evaluator(const Model& model, const Program& program)
      : model_(model), candidate_(program, model.leavesOperandsUnsequenced) {}

  void load(const Execution& execution);
  const Candidate& candidate() const { return candidate_; }
  /// Null if it is empty.
  Rows valueOf(NodeId id);
  bool holds(const Check& check);

  /// Calls `visit` for each way to make the model's choices, with the first check that fails then, or with
  /// none if the model allows it. The nodes have their values for that choice. Stops if `visit` returns
  /// false, and says so.
  using Visit = std::function<bool(const Check*)>;
  bool forEachChoice(const Visit& visit) { return runStage(0, visit); }

  /// Executions that differ only in `mo` among writes that the model leaves unordered are one to it. Whether
  /// this is the one that stands for them.
  bool isRepresentative();

 private:
  enum class State : std::uint8_t { Unknown, Known };

  std::size_t heightOf(NodeId id) const { return model_.graph[id].isSet ? 1 : candidate_.size(); }
  std::size_t wordsOf(NodeId id) const { return heightOf(id) * stride_; }
  Rows storageOf(NodeId id);
  Rows cleared(NodeId id);
  Rows compute(NodeId id);
  Rows combine(NodeId id);
  void solve(BinderId binder);
  void forget(BinderId binder);
  bool runStage(std::size_t stage, const Visit& visit);
  bool extendOrder(std::size_t stage, Rows base, std::vector<std::size_t>& rest,
                   std::vector<std::size_t>& order, const Visit& visit);

  const Model& model_;
  Candidate candidate_;
  std::size_t stride_ = 1;
  Table<NodeId, State> states_;
  Table<NodeId, Bits*> values_;
  Table<NodeId, std::vector<Bits>> storage_;
  /// For each `with`, its events in the order that is being tried.
  std::map<BinderId, std::vector<std::size_t>> orders_;
  std::vector<Bits> scratch_;
};

}  // namespace fencepost::cat
