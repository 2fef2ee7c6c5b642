#include "explorer/states/pointer_tracking.hpp"

namespace fencepost::states {

/// Would `result` mean the same wherever the objects lay?
bool PointerTracking::isPlaceless(Operator operation, Word left, Word right, Word result) const {
  const bool both = isPointer(left) && isPointer(right);
  const bool oneObject = !both || objectOf(left) == objectOf(right);
  const Word pointer = isPointer(left) ? left : right;
  const Word other = isPointer(left) ? right : left;
  const bool staysInside = !both && isPointer(result) && objectOf(result) == objectOf(pointer);
  // The bits that are the same wherever its object lies.
  const Value tags = ~Value{0} << Address::usedBits | (objectOf(pointer).alignment().bytes - 1);
  switch (operation) {
    case Operator::Equal:
    case Operator::NotEqual: return true;
    case Operator::Less:
    case Operator::LessEqual: return oneObject;
    case Operator::Convert: return result == left || !isPointer(left);
    case Operator::Replace: return result == right || !isPointer(right);
    case Operator::Subtract: return both ? oneObject : staysInside;
    case Operator::ShiftRight: return staysInside || (!both && right >= Address::usedBits);
    case Operator::And: return !both && ((other & ~tags) == 0 || (~other & ~tags) == 0);
    case Operator::Or:
    case Operator::Xor: return !both && (other & ~tags) == 0;
    default: return staysInside;
  }
}

}  // namespace fencepost::states
