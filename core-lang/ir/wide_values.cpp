#include "core-lang/ir/wide_values.hpp"

#include "base/hash.hpp"

namespace fencepost {

Value WideValues::pack(WideValue wide) {
  const std::lock_guard lock(mutex_);
  Value word = mixWideValue(mixWideValue(wide[1]) + wide[0]);
  while (meanings_.try_emplace(word, wide).first->second != wide) ++word;
  return word;
}

WideValue WideValues::unpack(Value word) const {
  const std::lock_guard lock(mutex_);
  const auto found = meanings_.find(word);
  return found == meanings_.end() ? WideValue{} : found->second;
}

}  // namespace fencepost
