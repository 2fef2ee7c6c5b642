// Which bits of a location hold no value. Copying them is no error, and makes the copy indeterminate too. The
// front end follows them through registers: see frontend/passes/indeterminates.hpp.
#pragma once

#include <cstdint>

#include "core-lang/ir/error_kind.hpp"
#include "core-lang/ir/thread_name.hpp"

namespace fencepost {

/// Which of the bits that an access reads must have a value.
enum class LoadUse : std::uint8_t {
  FirstPart,  ///< Some, in its first part if it is divided. The rest may be padding.
  NoPadding,  ///< All.
  Copy,       ///< None: it only moves them, or the code tests their mask itself.
};

/// By default there are none. Every write has one of these, so it is kept small.
class IndeterminateBits {
 public:
  constexpr IndeterminateBits() = default;
  static constexpr IndeterminateBits allIf(bool holds) { return IndeterminateBits(holds ? allBytes : 0); }
  /// All, because the object's destructor has run.
  static constexpr IndeterminateBits destroyed() { return IndeterminateBits(allBytes | destroyedFlag); }
  /// Those of `mask`, in a location of `width` bytes.
  static IndeterminateBits of(Value mask, unsigned width) {
    return mask == 0 ? IndeterminateBits() : encode(mask, width);
  }

  constexpr explicit operator bool() const { return code_ != 0; }
  constexpr bool operator==(const IndeterminateBits&) const = default;
  /// Equal only for equal sets, in every process.
  constexpr std::uint32_t code() const { return code_; }
  /// It may have bits beyond the location's width.
  Value mask() const;

  constexpr bool forbids(LoadUse use) const {
    return code_ != 0 && use != LoadUse::Copy &&
           (use == LoadUse::NoPadding || (code_ | destroyedFlag) == destroyed().code_);
  }
  /// Of a read that it forbids.
  constexpr ErrorKind error() const {
    return *this == destroyed() ? ErrorKind::UseAfterDestruction : ErrorKind::UninitialisedRead;
  }
  /// What a read of the kind `use` is told.
  constexpr IndeterminateBits seenBy(LoadUse use) const {
    return use == LoadUse::Copy ? *this : IndeterminateBits();
  }

 private:
  // A set of whole bytes has one bit for each. Any other has a hash, which wide_table.hpp leads back from.
  static constexpr std::uint32_t allBytes = 0xFF;
  static constexpr std::uint32_t destroyedFlag = 0x100;
  static constexpr std::uint32_t hashedFlag = 1U << 30U;

  constexpr explicit IndeterminateBits(std::uint32_t code) : code_(code) {}
  static IndeterminateBits encode(Value mask, unsigned width);

  std::uint32_t code_ = 0;
};

}  // namespace fencepost
