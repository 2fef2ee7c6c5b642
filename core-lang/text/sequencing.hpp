// Which uses of variables and memory within one full expression C leaves unsequenced: those in different
// operands of an operator or call, and the store of an assignment or increment with all that is evaluated
// after it, up to the next sequence point.
#pragma once

#include <vector>

#include "core-lang/ir/function_builder.hpp"

namespace fencepost {

class Sequencing {
 public:
  /// A point between two uses.
  struct Mark {
    std::size_t uses = 0;
  };

  /// What depends on the order of two unsequenced operands.
  struct Hazard {
    bool ofAtomics = false;   ///< Other threads may see the order.
    bool inMemory = false;    ///< Two accesses may conflict.
    bool inRegister = false;  ///< Two uses of a register conflict, if both are evaluated.
  };

  Sequencing(Program& program, FunctionBuilder& builder) : program_(program), builder_(builder) {}

  Mark mark() const { return {uses_.size()}; }
  void addAccess(const Instruction& access);
  void addUse(Register variable, bool writes);
  /// The last use is a store that the value of its expression does not wait for.
  void addSideEffect() { sideEffects_.push_back(uses_.size() - 1); }

  /// Until `leaveArm`, a use is evaluated only if `isTaken` is not 0.
  void enterArm(Register isTaken);
  void leaveArm() { arm_ = arms_[arm_].outer; }

  /// The uses since `middle` are unsequenced with those from `start` to `middle`.
  Hazard separate(Mark start, Mark middle);
  /// A sequence point, by which the side effects since `start` are complete.
  Hazard complete(Mark start);
  /// Begins the next full expression.
  void clear();

 private:
  using ArmId = Index<struct ArmTag>;
  struct Arm {
    Register isTaken;
    ArmId outer;
  };

  struct Use {
    Register variable;  ///< None for an access to memory.
    Operand address;
    bool writes = false;
    bool isAtomic = false;
    std::uint32_t accessesBefore = 0;
    ArmId arm;

    bool mayConflictWith(const Use& other) const;
  };

  /// Makes the thread fail if it has evaluated both.
  void forbidBoth(const Use& first, const Use& second);

  Program& program_;
  FunctionBuilder& builder_;
  std::vector<Use> uses_;
  std::vector<std::size_t> sideEffects_;
  Table<ArmId, Arm> arms_;
  ArmId arm_;
  std::size_t work_ = 0;
};

}  // namespace fencepost
