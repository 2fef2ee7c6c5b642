// Lets the `enumerate` engine search under a cat model.
#pragma once

#include "axiomatic/cat/evaluator.hpp"
#include "explorer/result_collector.hpp"

namespace fencepost {

class CatJudge {
 public:
  CatJudge(const cat::Model& model, const Program& program);

  /// Whether a read may have to go ahead of its write. With unsequenced operands, the order in which a thread
  /// runs is more than the model's `po`.
  bool needsSpeculation() const {
    return !model_.forbidsLoadBuffering ||
           (model_.leavesOperandsUnsequenced && !program_.unsequenced.empty());
  }
  /// Whether it is known that no read takes a later write of its own thread.
  bool barsOwnFuture() const { return barsOwnFuture_; }
  /// False only if the model allows no execution that contains this part.
  bool mayExtend(const Execution& part);
  /// Adds an execution that can go no further, once for each choice of orders that the model allows, as herd
  /// counts.
  void judge(const Execution& execution, bool isThinAir, ResultCollector& collector, const SearchPath& path);

 private:
  void addFaults(const cat::Check& check, std::vector<Fault>& faults);

  const cat::Model& model_;
  const Program& program_;
  cat::Evaluator evaluator_;
  bool barsOwnFuture_;
};

}  // namespace fencepost
