#include "core-lang/ir/wide_values.hpp"

#include "base/hash.hpp"

namespace fencepost {

Value WideValues::pack(WideValue wide) {
  if (wide == WideValue{}) return 0;
  const Value hash = mixWideValue(mixWideValue(wide[1]) + wide[0]);
  return internWide(WideKind::Atomic, wide, hash != 0 ? hash : 1);
}

WideValue WideValues::unpack(Value word) { return findWide(WideKind::Atomic, word).value_or(WideValue{}); }

}  // namespace fencepost
