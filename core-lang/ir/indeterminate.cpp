#include "core-lang/ir/indeterminate.hpp"

#include "base/hash.hpp"
#include "core-lang/ir/wide_table.hpp"

namespace fencepost {

IndeterminateBits IndeterminateBits::encode(Value mask, unsigned width) {
  const Value used = width >= sizeof(Value) ? ~Value{0} : (Value{1} << 8 * width) - 1;
  mask &= used;
  if (mask == used) return allIf(true);
  IndeterminateBits bytes;
  for (unsigned i = 0; i < sizeof(Value); ++i)
    bytes.code_ |= static_cast<std::uint32_t>(mask >> 8 * i & 1U) << i;
  if (bytes.mask() == mask) return bytes;
  const Value hash = hashedFlag | mixBits(mask) % hashedFlag;
  return IndeterminateBits(static_cast<std::uint32_t>(internWide(WideKind::Mask, {mask, 0}, hash)));
}

Value IndeterminateBits::mask() const {
  if (code_ >= hashedFlag) return findWide(WideKind::Mask, code_).value_or(WideValue{})[0];
  Value mask = 0;
  for (unsigned i = 0; i < sizeof(Value); ++i) mask |= Value{code_ >> i & 1U} * 0xFF << 8 * i;
  return mask;
}

}  // namespace fencepost
