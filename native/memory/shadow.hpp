// FastTrack (Flanagan and Freund, PLDI 2009) over shadow memory. Each 8 bytes of the program have four cells,
// and a cell is one access: its bytes, kind, site, thread and epoch. An access replaces those that happen
// before it and that it makes redundant, so most memory needs one write and one read.
//
// It departs from FastTrack where that needs unbounded space. In place of a vector of concurrent readers,
// further cells spill into a cache. And since a cell has only the low bits of an epoch, all cells are dropped
// when those wrap. Either can lose a race, but neither can invent one.
#pragma once

#include <emmintrin.h>

#include "native/thread.hpp"

namespace fencepost::native {

/// A kind is at least as strong as another if it has all of its bits.
enum class Use : std::uint32_t {
  AtomicRead = 0,
  AtomicWrite = 0x100,
  Read = 0x200,
  Write = 0x300,
  Free = 0x700,
};

constexpr bool writes(Use use) { return (static_cast<std::uint32_t>(use) & 0x100U) != 0; }

/// One side of a race.
struct Access {
  Use use;
  Site site;
  Epoch moment;
};

class Shadow {
 public:
  static constexpr unsigned epochBits = 21;
  static constexpr std::size_t slots = 1U << (32 - epochBits);

  static std::uint32_t stampOf(Epoch moment) {
    return moment.thread.get() << epochBits | (moment.epoch & epochMask);
  }

  void start();
  Epoch latestOf(ThreadId slot) const { return {slot, epochs_[slot.get()]}; }
  void advance(Epoch moment);

  /// Checks and records an access of the running thread, which is fast for up to 8 bytes.
  [[gnu::always_inline]] void access(Address address, unsigned size, Use use, Pc pc) {
    const unsigned first = bitsOf(address) % granuleBytes;
    Granule* const chunk = chunks_[bitsOf(address) >> chunkBits & (chunkCount - 1)];
    if (chunk == nullptr || first + size > granuleBytes) [[unlikely]]
      return accessAll({address, size}, use, pc);
    Granule& granule = chunk[bitsOf(address) % chunkBytes / granuleBytes];
    const std::uint32_t what = ((1U << size) - 1) << first | static_cast<std::uint32_t>(use);
    if (!granule.has(what, hot.stamp)) recordAt(granule, what, address, pc);
  }
  void accessAll(Bytes bytes, Use use, Pc pc);
  void accessAll(Bytes bytes, Use use, Site site);
  /// Checks the end of a block's life against all its accesses.
  void release(Bytes bytes, Site site);
  void clear(Bytes bytes);

 private:
  using Lanes = std::uint32_t __attribute__((vector_size(16)));
  using Truths = std::int32_t __attribute__((vector_size(16)));

  static constexpr std::uint32_t epochMask = (1U << epochBits) - 1;
  static constexpr unsigned granuleBytes = 8;
  static constexpr unsigned chunkBits = 22;
  static constexpr std::size_t chunkBytes = std::size_t{1} << chunkBits;
  static constexpr std::size_t chunkCount = std::size_t{1} << (47 - chunkBits);
  // From the bottom, a cell's `what` has: a bit for each byte, `Use`, `spilledBit` and the site.
  static constexpr std::uint32_t byteBits = 0xFF;
  static constexpr std::uint32_t strengthBits = 0x300;
  static constexpr std::uint32_t freedBit = 0x400;
  static constexpr std::uint32_t spilledBit = 0x800;
  static constexpr unsigned siteShift = 32 - Sites::bits;

  static unsigned setOf(Truths truths) {
    return static_cast<unsigned>(_mm_movemask_ps(std::bit_cast<__m128>(truths)));
  }

  struct Cell {
    std::uint32_t what;
    std::uint32_t stamp;
  };

  struct Granule {
    Lanes what;
    Lanes stamps;

    /// Whether an access in this same epoch makes the new one redundant.
    bool has(std::uint32_t wanted, std::uint32_t stamp) const {
      return setOf((stamps == stamp) & ((what & (wanted | freedBit)) == wanted)) != 0;
    }
    bool equals(const Granule& other) const {
      return setOf((what == other.what) & (stamps == other.stamps)) == 0xF;
    }
  };

  struct Spill {
    const Granule* owner;
    std::array<Cell, 31> cells;
  };

  Granule* chunkOf(Address address);
  void recordAt(Granule& granule, std::uint32_t what, Address address, Pc pc);
  /// Returns false if the outcome depended on more than the granule's cells.
  bool record(Granule& granule, std::uint32_t what, Address address);
  bool recordAmongOthers(Granule& granule, std::uint32_t what, Address address);
  bool place(Granule& granule, std::uint32_t what);
  /// Reports a race, if the two make one. Returns whether the new access may replace the old.
  bool check(Cell old, std::uint32_t what, Address address, bool& isClean);
  bool checkSpilled(const Granule& granule, std::uint32_t what, Address address);
  void spill(const Granule& granule, Cell cell);
  Spill& spillOf(const Granule& granule);
  Epoch momentOf(std::uint32_t stamp) const;
  /// Calls `visit` with each run of whole granules that has a chunk, and its first address.
  template <class Visit>
  void forEachRun(Bytes bytes, Visit visit);

  Granule** chunks_ = nullptr;
  /// The same chunks, as a list.
  Granule** mapped_ = nullptr;
  std::atomic<std::size_t> mappedCount_ = 0;
  std::uint32_t evictions_ = 0;
  std::array<std::uint32_t, slots> epochs_{};
  std::array<Spill, 4096> spills_{};
};

extern constinit Shadow shadow;

}  // namespace fencepost::native
