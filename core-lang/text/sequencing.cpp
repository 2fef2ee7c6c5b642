#include "core-lang/text/sequencing.hpp"

#include <algorithm>
#include <span>

namespace fencepost {

bool Sequencing::Use::mayConflictWith(const Use& other) const {
  if (variable != other.variable || (!writes && !other.writes) || (isAtomic && other.isAtomic)) return false;
  return !address.isConstant() || !other.address.isConstant() || address == other.address;
}

void Sequencing::addAccess(const Instruction& access) {
  uses_.push_back({{}, access.a, access.writes(), access.order != Order::Plain, access.serial, arm_});
}

void Sequencing::addUse(Register variable, bool writes) {
  uses_.push_back({variable, {}, writes, false, program_.accesses, arm_});
}

void Sequencing::enterArm(Register isTaken) { arm_ = arms_.add({isTaken, arm_}); }

Sequencing::Hazard Sequencing::separate(Mark start, Mark middle) {
  const std::span<const Use> first = std::span(uses_).subspan(start.uses, middle.uses - start.uses);
  const std::span<const Use> second = std::span(uses_).subspan(middle.uses);
  if (first.empty() || second.empty()) return {};
  Hazard hazard;
  const Operands accesses{first.front().accessesBefore, second.front().accessesBefore, program_.accesses};
  if (accesses.start != accesses.middle && accesses.middle != accesses.end) {
    program_.unsequenced.push_back(accesses);
    hazard.ofAtomics = std::ranges::any_of(std::span(uses_).subspan(start.uses), &Use::isAtomic);
  }
  for (const Use& later : second) {
    for (const Use& earlier : first) {
      if (!earlier.mayConflictWith(later)) continue;
      (later.variable ? hazard.inRegister : hazard.inMemory) = true;
      if (later.variable && program_.parseSemantics.leavesUnsequenced) forbidBoth(earlier, later);
    }
  }
  return hazard;
}

void Sequencing::forbidBoth(const Use& first, const Use& second) {
  const Label done = builder_.newLabel();
  for (const Use* use : {&first, &second}) {
    for (ArmId arm = use->arm; arm; arm = arms_[arm].outer, ++work_) {
      const Label evaluated = builder_.newLabel();
      builder_.branch(Operand::of(arms_[arm].isTaken), evaluated, done);
      builder_.place(evaluated);
    }
  }
  builder_.check(Operand::of(Value{0}), ErrorKind::Unsequenced);
  builder_.place(done);
  constexpr std::size_t mostWork = 10'000;
  if (++work_ > mostWork)
    throw InputError(
        program_.diagnose(builder_.position, "there are too many unsequenced conflicts to check"));
}

Sequencing::Hazard Sequencing::complete(Mark start) {
  Hazard hazard;
  for (; !sideEffects_.empty() && sideEffects_.back() >= start.uses; sideEffects_.pop_back()) {
    const Hazard own = separate({sideEffects_.back()}, {sideEffects_.back() + 1});
    hazard.inMemory = hazard.inMemory || own.inMemory;
    hazard.inRegister = hazard.inRegister || own.inRegister;
  }
  return hazard;
}

void Sequencing::clear() {
  uses_.clear();
  sideEffects_.clear();
  arms_.clear();
}

}  // namespace fencepost
